      INTEGER N
@ DO T
@ TABLE T
@ CONDITION   / A     B
   10 N         GT 1  LE 1
      MOD(N,2).EQ.0 Y
@ ACTION
      N =       N/2   1
      GO TO 10  X
@ END
      END

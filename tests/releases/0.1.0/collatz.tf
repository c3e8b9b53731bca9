C     COUNTS THE STEPS THAT TAKE A NUMBER DOWN TO 1.
C     tl preprocess collatz.tf > c.f && gfortran -std=legacy c.f
      PROGRAM COLLTZ
      IMPLICIT NONE
      INTEGER FIRST, N, STEPS
      DO 20 FIRST = 6, 8
        N = FIRST
@ DO COUNT
        WRITE (*, '(I0, A, I0, A)') FIRST, ' TAKES ', STEPS, ' STEPS'
   20 CONTINUE
      STOP
@ TABLE COUNT
      STEPS = 0
@ CONDITION              / EVEN    ODD        DONE
   10 N                    GT 1    GT 1       LE 1
      MOD(N, 2) .EQ. 0     Y       N
@ ACTION
      N =                  N / 2   3 * N + 1
      STEPS = STEPS + 1    X       X
      GO TO 10             X       X
@ END
      END

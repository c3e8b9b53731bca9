//! TFORTRAN's errors and findings. `tests/hosts` runs what is printed.

use crate::{import::File, support::Folder};

/// A program whose table `T` has its `@ CONDITION` on line 4.
fn program(rows: &str) -> File {
    let text = format!(
        "      INTEGER A, B, V(9)\n@ DO T\n@ TABLE T\n@ CONDITION        / R1       R2\n{rows}@ END\n      END\n"
    );
    File::new("p.tf", text)
}

#[test]
fn check_finds_overlaps_and_gaps_at_their_lines() {
    program("      A              LE 5     GE 6\n").finds(&[]);
    program("      X              LE 5.    GE 6.\n").finds(&["missing-rule 5"]);
    program("      A              LE B     GE B\n").finds(&["ambiguous-rules 5"]);
    program("      V(A) .GT. 0    Y        N\n").finds(&[]);
    program("      MOD(A, 2)      0        NE 0\n").finds(&[]);
}

#[test]
fn a_parameter_has_the_type_of_its_name() {
    let halved = |declaration: &str| {
        let rows = "@ CONDITION        / R1       R2\n      X              LT H/2   GE 2.0\n";
        let head = format!("      {declaration}\n      PARAMETER (H=5)\n@ TABLE 1\n");
        File::new("p.tf", format!("{head}{rows}@ END\n      END\n"))
    };
    halved("REAL H").finds(&["ambiguous-rules 5"]);
    halved("REAL X").finds(&["ambiguous-rules 5"]);
    halved("INTEGER H").finds(&[]);
}

/// A table of two rules over one condition, on line 5.
fn two_rules(declarations: &str, stub: &str, [first, second]: [&str; 2]) -> File {
    let grid = format!("@ CONDITION {:23}/ {:20}R2\n      {stub:31}{first:20}{second}\n", "", "R1");
    File::new(
        "p.tf",
        format!("      PROGRAM P\n      {declarations}\n@ TABLE 1\n{grid}@ END\n      END\n"),
    )
}

#[test]
fn an_expression_leaves_a_gap_between_whole_numbers_only_if_it_is_real() {
    let whole = [
        ("", "SIGN(N, M)"),
        ("", "DIM(N, M) + CEILING(X)"),
        ("", "N ** 2 + 2 ** M"),
        ("", "REAL(N)"),
        ("", "ANINT(X)"),
        ("CHARACTER*8 S", "SCAN(S, 'a b')"),
        ("INTEGER V(3)", "SUM(V(1:2))"),
        ("DIMENSION LOG(3)", "LOG(1)"),
        ("EXTERNAL LOG", "LOG(X)"),
        ("REAL Y; INTEGER(KIND=8) X", "X"),
        ("IMPLICIT INTEGER(4) (X-Z)", "X"),
        ("INTEGER(SELECTED_INT_KIND(9)), SAVE :: X = 1", "X"),
    ];
    for (declarations, stub) in whole {
        two_rules(declarations, stub, ["LE 5", "GE 6"]).finds(&[]);
    }
    let real = [
        ("", "LOG(X)"),
        ("", "MAX(X, Y, 1.0)"),
        ("", "MOD(X, 7.0)"),
        ("", "N ** X"),
        ("", "FLOAT(N) / 2"),
        ("REAL A(3)", "MAXVAL(A)"),
        ("COMPLEX K", "ABS(K)"),
        ("REAL(KIND(1.0D0)) M", "M"),
        ("INTEGER J; REAL*8 M", "M"),
    ];
    for (declarations, stub) in real {
        two_rules(declarations, stub, ["LE 5", "GE 6"]).finds(&["missing-rule 5"]);
    }
    two_rules("", "SQRT(X)", ["EQ 0", "GT 0"]).finds(&[]);
    two_rules("", "N", ["LT 2**3**2", "GE 512"]).finds(&[]);
    two_rules("", "N", ["LT -2**2", "GE -4"]).finds(&[]);
}

#[test]
fn a_constant_has_its_own_precision() {
    let double = "DOUBLE PRECISION X";
    two_rules(double, "X", ["LE 0.1", "GT 0.1D0"]).finds(&["ambiguous-rules 5"]);
    two_rules(double, "X", ["LE 0.1D0", "GT 0.1"]).finds(&["missing-rule 5"]);
    two_rules(double, "X", ["LE 0.5D0", "GT 0.5"]).finds(&[]);
    two_rules(double, "X", ["LE 0.1D0", "GT 0.1_8"]).finds(&[]);
    two_rules("REAL*8, PARAMETER :: T = 0.1; REAL*8 X", "X", ["LE T", "GT 0.1"]).finds(&[]);
    // No single-precision number lies between the two.
    two_rules("", "X", ["LT 0.1D0", "GE 0.1"]).finds(&[]);
    two_rules("", "X", ["LE 0.1D0", "GT 0.1"]).finds(&["missing-rule 5"]);
}

#[test]
fn a_contained_procedure_has_the_declarations_of_its_host() {
    let table = "@ TABLE 1\n@ CONDITION / R1    R2\n      M       LE 5  GE 6\n@ END\n";
    let text = format!(
        "      REAL M\n      CONTAINS\n      SUBROUTINE S\n{table}      END SUBROUTINE\n      END\n      SUBROUTINE U\n{table}      END\n"
    );
    File::new("p.tf", text).finds(&["missing-rule 6"]);
}

#[test]
fn a_comment_that_hides_an_entry_gets_a_warning() {
    let with_action = |entries: &str| {
        program(&format!(
            "      A .GT. 0       Y        N\n@ ACTION\n      B =            {entries}\n"
        ))
    };
    with_action("1 ! ONE  2 ! TWO").finds(&["not-imported 7"]).says("entry `2` of rule `R2`");
    with_action("1 ! ONLY 2").finds(&["not-imported 7"]);
    with_action("1 ! ONLY FOR THE FIRST RULE").finds(&[]);
    with_action("1        2 ! BOTH").finds(&[]);
    program("      A              EQ 1     != 1\n").says("`!=` hides the rest");
}

#[test]
fn check_follows_jumps() {
    let rows = |action: &str| {
        format!(
            "   10 A              GT 0     LE 0\n@ ACTION\n      {action:15}X\n      GO TO 10       X\n"
        )
    };
    program(&rows("A = A - 1")).finds(&[]);
    program(&rows("CALL NEXT(A)")).finds(&[]);
    program(&rows("B = B - 1")).says("repeats for ever");
}

#[test]
fn faults_are_named_with_their_lines() {
    program("      A             LT 100    GE 100\n").finds(&["malformed-grid 5"]);
    program("      A .GT. 0       Y       N\n").finds(&["malformed-grid 5"]);
    let actions =
        |row: &str| program(&format!("      A .GT. 0       Y        N\n@ ACTION\n{row}\n"));
    actions("      GO TO 20       X").finds(&["undefined-label 7"]);
    actions("   20 B =            1        2").finds(&["ambiguous-action-entry 7"]);
    actions("@ DO U               X").finds(&["undefined-name 7"]);
    actions("@ DO T               X").says("would call itself");
    actions("@ GO TO T            X").says("closed table");
    File::new("p.tf", "@ TABLE 1\n      END\n").finds(&["syntax-error 1"]).says("has no end");
}

#[test]
fn a_program_with_errors_prints_nothing() {
    let run =
        Folder::new().tl_with_input(&["preprocess", "-"], "      I = 1\n@ DO NONE\n      END\n");
    assert_eq!(run.exits(1).says("<stdin>:2:1").stdout, "");
}

#[test]
fn plain_fortran_passes_through() {
    let text = "C     MAIL ME @ DO NOT\n      PRINT *, '@ DO X' ! @ END\n      END\n";
    assert_eq!(Folder::with("p.f", text).tl(&["preprocess", "p.f"]).exits(0).stdout, text);
}

//! FORTRAN's intrinsic functions: the type of each, and its value where TL can compute it.

use super::expression::{LONGEST, Translator};
use super::line::name_length;
use super::term::{Constant, FortranType, Precision, Priority, Term};

/// The type of a function's result.
#[derive(Clone, Copy)]
enum Gives {
    Always(FortranType),
    /// A generic function, whose result has the type of its first argument.
    AsFirst,
    /// The type in which all its arguments are compared or multiplied.
    AsAll,
    /// As `AsFirst`, but real for a complex number.
    Magnitude,
    /// A real number of the kind that the last argument names, or else single.
    OfKind,
}

const INTEGER: Gives = Gives::Always(FortranType::Integer);
const SINGLE: Gives = Gives::Always(FortranType::SINGLE);
const DOUBLE: Gives = Gives::Always(FortranType::DOUBLE);
const POSITIVE: Option<&str> = Some(">= 0");
const UNIT: Option<&str> = Some("-1..1");

/// The standard's functions and gfortran's older ones, with what is known of their results.
const INTRINSICS: [(&str, Gives, Option<&str>); 18] = [
    (
        "INT IFIX IDINT INT2 INT8 NINT IDNINT FLOOR CEILING IABS IDIM ISIGN MAX0 MAX1 MIN0 MIN1 \
         IAND IOR IEOR IBCLR IBITS IBSET ISHFT ISHFTC SHIFTA SHIFTL SHIFTR LSHIFT RSHIFT DSHIFTL \
         DSHIFTR MASKL MASKR MERGE_BITS IALL IANY IPARITY EXPONENT MAXEXPONENT MINEXPONENT LBOUND \
         UBOUND SELECTED_INT_KIND SELECTED_REAL_KIND SELECTED_CHAR_KIND MAXLOC MINLOC FINDLOC TIME",
        INTEGER,
        None,
    ),
    (
        "LEN LEN_TRIM LNBLNK INDEX SCAN VERIFY ICHAR IACHAR SIZE COUNT KIND RANK DIGITS PRECISION \
         RADIX RANGE BIT_SIZE STORAGE_SIZE SIZEOF POPCNT POPPAR LEADZ TRAILZ IARGC \
         COMMAND_ARGUMENT_COUNT",
        INTEGER,
        POSITIVE,
    ),
    ("FLOAT SNGL AMAX0 AMAX1 AMIN0 AMIN1 AMOD ALOG ALOG10 ALGAMA", SINGLE, None),
    (
        "DBLE DFLOAT DREAL DIMAG DPROD DINT DNINT DABS DDIM DSIGN DMAX1 DMIN1 DMOD DLOG DLOG10 \
         DTAN DASIN DATAN DATAN2 DSINH DASINH DATANH DGAMMA DLGAMA",
        DOUBLE,
        None,
    ),
    ("DSQRT DEXP DACOS DCOSH DACOSH DERFC CDABS ZABS", DOUBLE, POSITIVE),
    ("DSIN DCOS DTANH DERF", DOUBLE, UNIT),
    (
        "AINT ANINT SIGN LOG LOG10 TAN ASIN ATAN ATAN2 SINH ASINH ATANH GAMMA LOG_GAMMA LGAMMA \
         SIND COSD TAND ASIND ACOSD ATAND COTAN BESSEL_J0 BESSEL_J1 BESSEL_Y0 BESSEL_Y1 \
         ERFC_SCALED FRACTION NEAREST SCALE SET_EXPONENT NOT MERGE SUM PRODUCT MAXVAL MINVAL \
         CONJG CSQRT CEXP CLOG CSIN CCOS DCONJG",
        Gives::AsFirst,
        None,
    ),
    (
        "SQRT EXP ACOS COSH ACOSH ERFC HYPOT NORM2 SPACING RRSPACING EPSILON TINY HUGE",
        Gives::AsFirst,
        POSITIVE,
    ),
    ("SIN COS TANH ERF", Gives::AsFirst, UNIT),
    ("MAX MIN MOD MODULO DIM DOT_PRODUCT BESSEL_JN BESSEL_YN AND OR XOR", Gives::AsAll, None),
    ("ABS CABS", Gives::Magnitude, POSITIVE),
    ("AIMAG IMAG", Gives::Magnitude, None),
    ("REAL", Gives::OfKind, None),
    ("RAND RAN", SINGLE, Some("0..1")),
    ("CMPLX COMPLEX", Gives::Always(FortranType::Complex(Precision::Single)), None),
    ("DCMPLX", Gives::Always(FortranType::Complex(Precision::Double)), None),
    (
        "LGE LGT LLE LLT BGE BGT BLE BLT BTEST ALL ANY PARITY LOGICAL ALLOCATED ASSOCIATED \
         PRESENT ISNAN IEEE_IS_NAN IEEE_IS_FINITE IS_IOSTAT_END IS_IOSTAT_EOR IS_CONTIGUOUS",
        Gives::Always(FortranType::Logical),
        None,
    ),
    (
        "CHAR ACHAR TRIM ADJUSTL ADJUSTR REPEAT NEW_LINE",
        Gives::Always(FortranType::Character),
        None,
    ),
];

impl Translator<'_> {
    /// The call `source`, or `None` if `name` is no intrinsic.
    pub fn intrinsic(self, name: &str, arguments: &[&str], source: &str) -> Option<Term> {
        let has_name = |names: &str| names.split(' ').any(|known| known == name);
        let &(_, gives, domain) = INTRINSICS.iter().find(|(names, ..)| has_name(names))?;
        let has_keywords = arguments.iter().any(|argument| keyword_of(argument).0.is_some());
        let terms = arguments.iter().map(|argument| self.term(keyword_of(argument).1));
        let terms = Vec::from_iter(terms);
        let first = terms.first()?.as_ref().map(|term| term.ty);
        let kind = || arguments.get(1).map(|kind| Precision::of_kind(self.kind(kind)));
        let ty = match gives {
            Gives::Always(ty) => ty,
            Gives::AsFirst if matches!(name, "AINT" | "ANINT") => {
                kind().map(FortranType::Real).or(first)?
            }
            Gives::AsFirst => first?,
            Gives::AsAll => (terms.iter().flatten().map(|term| term.ty))
                .reduce(|all, ty| all.promoted(ty).unwrap_or(all))?,
            Gives::Magnitude => first?.precision().map_or(first?, FortranType::Real),
            Gives::OfKind => {
                let own = first.filter(|ty| ty.is_complex()).and_then(FortranType::precision);
                FortranType::Real(kind().or(own).unwrap_or_default())
            }
        };
        // Keywords may change the order of the arguments, but a kind always stands last.
        let is_in_order = !has_keywords || arguments.len() == 1 || is_kind(arguments.last()?);
        let terms = terms.into_iter().collect::<Option<Vec<_>>>();
        let terms = terms.filter(|terms| !terms.iter().any(|term| term.ty.is_complex()));
        let computed = terms.and_then(|terms| match name {
            "SELECTED_REAL_KIND" => self.selected_real_kind(arguments),
            _ if is_in_order => self.computed(name, terms, ty),
            _ => None,
        });
        let domain = domain.filter(|_| ty.is_number() && !ty.is_complex());
        let computed = computed.filter(|term| term.text.len() <= LONGEST);
        Some(computed.unwrap_or_else(|| Term::opaque(source, ty, domain)))
    }

    fn selected_real_kind(self, arguments: &[&str]) -> Option<Term> {
        let mut kind = 4;
        for (argument, position) in arguments.iter().zip(["P", "R"]) {
            let (keyword, value) = keyword_of(argument);
            let most_of_single = if keyword.unwrap_or(position) == "P" { 6 } else { 37 };
            if self.term(value)?.integer()? > most_of_single {
                kind = 8;
            }
        }
        Some(self.constant(Constant::Integer(kind)))
    }

    fn computed(self, name: &str, terms: Vec<Term>, ty: FortranType) -> Option<Term> {
        let first = terms.first()?;
        if let Some(constant) = folded(name, first, ty) {
            return Some(self.constant(constant));
        }
        if !terms.iter().all(|term| term.ty.is_number()) {
            return None;
        }
        let common = terms.iter().try_fold(first.ty, |all, term| all.promoted(term.ty))?;
        let is_whole = first.ty == FortranType::Integer;
        let texts = terms.iter().map(|term| term.clone().in_type(common, self.scale));
        let texts = Vec::from_iter(texts.map(|term| term.operand_of(Priority::Product)));
        let truncated = |a: &str| format!("(if {a} >= 0 then floor({a}) else ceil({a}))");
        let text = match (name, &Vec::from_iter(texts.iter().map(String::as_str))[..]) {
            ("ABS" | "IABS" | "DABS", [a]) => format!("abs({a})"),
            ("MAX" | "MAX0" | "AMAX1" | "DMAX1" | "AMAX0", [_, _, ..]) => {
                format!("max({})", texts.join(", "))
            }
            ("MIN" | "MIN0" | "AMIN1" | "DMIN1" | "AMIN0", [_, _, ..]) => {
                format!("min({})", texts.join(", "))
            }
            // FORTRAN's remainder has the sign of the dividend, and TL's that of the divisor.
            ("MOD", [a, b]) if common == FortranType::Integer => format!("({a} - {a} / {b} * {b})"),
            ("MODULO", [a, b]) if common == FortranType::Integer => format!("({a} mod {b})"),
            ("SIGN" | "ISIGN" | "DSIGN", [a, b]) => {
                format!("(if {b} >= 0 then abs({a}) else -abs({a}))")
            }
            ("DIM" | "IDIM" | "DDIM", [a, b]) => format!("max({a} - {b}, 0)"),
            ("INT" | "REAL" | "FLOAT" | "DFLOAT" | "DBLE", [a, ..]) if is_whole => (*a).to_owned(),
            // Rounding to a narrower kind cannot be followed.
            ("REAL" | "DBLE" | "SNGL", [a, ..]) if first.ty.precision() <= ty.precision() => {
                (*a).to_owned()
            }
            ("INT" | "IFIX" | "IDINT" | "AINT" | "DINT", [a, ..]) => truncated(a),
            ("NINT" | "IDNINT" | "ANINT" | "DNINT", [a, ..]) => {
                format!("(if {a} >= 0 then floor({a} + 0.5) else ceil({a} - 0.5))")
            }
            ("FLOOR", [a, ..]) => format!("floor({a})"),
            ("CEILING", [a, ..]) => format!("ceil({a})"),
            _ => return None,
        };
        let is_rounded = matches!(name, "AINT" | "DINT" | "ANINT" | "DNINT");
        let is_whole_real =
            ty != FortranType::Integer && (is_rounded || common == FortranType::Integer);
        let text = if is_whole_real { format!("decimal({text})") } else { text };
        let is_widened = matches!(name, "DBLE" | "REAL") && first.ty == FortranType::SINGLE;
        Some(Term { is_widened, ..Term::of_parts(text, Priority::Operand, ty, terms) })
    }
}

/// The inquiries about a type, and the usual functions of a constant.
fn folded(name: &str, argument: &Term, ty: FortranType) -> Option<Constant> {
    let is_double = argument.ty.precision() == Some(Precision::Double);
    match (name, &argument.constant) {
        ("KIND", _) if argument.ty.precision().is_some() => {
            Some(Constant::Integer(if is_double { 8 } else { 4 }))
        }
        ("EPSILON", _) => Constant::real(
            if is_double { f64::EPSILON } else { f32::EPSILON.into() },
            ty.precision()?,
        ),
        ("INT" | "IFIX" | "IDINT" | "REAL" | "FLOAT" | "DFLOAT" | "DBLE" | "SNGL", constant) => {
            constant.as_ref()?.converted(ty)
        }
        (_, &Some(Constant::Real(value, precision))) => {
            let value = match name {
                "ABS" | "DABS" => value.abs(),
                "SQRT" | "DSQRT" => value.sqrt(),
                "ATAN" | "DATAN" => value.atan(),
                "ACOS" | "DACOS" => value.acos(),
                "EXP" | "DEXP" => value.exp(),
                "LOG" | "ALOG" | "DLOG" => value.ln(),
                _ => return None,
            };
            Constant::real(value, precision)
        }
        _ => None,
    }
}

/// `KIND=8` as its keyword and its value.
fn keyword_of(argument: &str) -> (Option<&str>, &str) {
    let (keyword, rest) = argument.split_at(name_length(argument));
    match rest.strip_prefix('=').filter(|value| !value.starts_with('=')) {
        Some(value) => (Some(keyword), value),
        None => (None, argument),
    }
}

fn is_kind(argument: &str) -> bool {
    keyword_of(argument).0 == Some("KIND")
}

//! The everyday words of tables in English, German, French, Spanish, Dutch and Japanese.

use tl_program::Type;
use tl_program::ir::Comparison::{self, *};

/// Lists of words, written as a macro so that the formatter leaves several on a line.
macro_rules! lists {
    ($($(#[$doc:meta])* $name:ident = [$($word:literal),* $(,)?];)*) => {
        $($(#[$doc])* pub(super) const $name: &[&str] = &[$($word),*];)*
    };
}

lists! {
    YES = ["y", "yes", "t", "true", "ja", "wahr", "oui", "vrai", "sí", "si", "verdadero", "waar", "はい"];
    NO = ["n", "no", "f", "false", "nein", "falsch", "non", "faux", "falso", "nee", "onwaar", "いいえ"];
    TICKS = ["✓", "✔", "✅", "☑", "○", "◯", "〇", ":white_check_mark:", ":heavy_check_mark:"];
    CROSSES = ["✗", "✘", "❌", "✕", "✖", "×", "☐", ":x:"];
    ANY = [
        "any", "don't care", "egal", "beliebig", "peu importe", "indifférent", "cualquiera",
        "indiferente", "willekeurig", "maakt niet uit", "任意", "不問", "問わない",
    ];
    /// These mean any value only where they cannot be a value: among numbers, dates or flags.
    ALL = ["all", "n/a", "alle", "tous", "toutes", "todos", "todas", "すべて", "全て"];
    ELSE = [
        "else", "otherwise", "sonst", "ansonsten", "andernfalls", "sinon", "autrement", "si no",
        "en otro caso", "de lo contrario", "anders", "それ以外", "上記以外",
    ];
    /// In one column, whatever its other cells do not name.
    OTHERS = [
        "all other", "all others", "any other", "anything else", "everything else", "alle anderen",
        "alle übrigen", "tous les autres", "toutes les autres", "todos los demás", "alle andere",
        "alle overige",
    ];
    DITTOS = ["\"", "”", "''", "〃", "ditto", "dito", "idem", "同上"];
    /// What a rate card has where there is no amount.
    NO_AMOUNTS = ["n/a", "n.a.", "not available", "entfällt", "n.v.t."];
    ASKED_AMOUNTS = ["on request", "poa", "tbd", "tbc", "free", "auf anfrage", "sur devis"];
    INPUTS = [
        "input", "inputs", "if", "when", "condition", "conditions",
        "eingabe", "eingaben", "wenn", "bedingung", "bedingungen", "entrée", "entrées",
        "entrada", "entradas", "condición", "condiciones", "invoer", "als", "voorwaarde",
        "voorwaarden", "入力", "条件",
    ];
    OUTPUTS = [
        "output", "outputs", "then", "action", "actions",
        "ausgabe", "ausgaben", "dann", "aktion", "aktionen", "sortie", "sorties", "alors",
        "salidas", "entonces", "acción", "acciones", "uitvoer", "dan", "actie", "acties",
        "出力", "動作", "アクション",
    ];
    /// Those of [`INPUTS`] and [`OUTPUTS`] that may start a heading without a colon: `then fee`.
    CONJUNCTIONS = ["if", "when", "then", "wenn", "dann", "alors", "entonces", "als", "dan"];
    NOTES = [
        "note", "notes", "comment", "comments", "remark", "remarks", "description", "annotation",
        "annotations", "bemerkung", "bemerkungen", "anmerkung", "kommentar", "notiz",
        "beschreibung", "remarque", "remarques", "commentaire", "commentaires", "notas",
        "comentario", "comentarios", "observaciones", "descripción", "opmerking", "opmerkingen",
        "toelichting", "omschrijving", "備考", "コメント", "説明",
    ];
    RULES = [
        "rule", "rules", "rule name", "rule id", "rule no", "rule #", "#",
        "regel", "regeln", "règle", "règles", "regla", "reglas", "regels", "ルール", "規則",
    ];
    /// The headings of a column that may only count the rows.
    COUNTERS = [
        "row", "row id", "row no", "row number", "row_id", "id", "no", "nr", "num", "index", "idx",
        "seq", "line", "rule_id", "ruleid", "s/n", "unnamed: 0", "zeile", "lfd. nr", "n°", "nº",
        "ligne", "fila", "rij", "volgnummer", "番号", "項番", "行",
    ];
    TOTALS = ["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "totaal", "合計"];
    UNITS = [
        "mg", "g", "kg", "t", "lb", "lbs", "oz", "mm", "cm", "m", "km", "in", "ft", "mi", "miles",
        "m2", "m²", "m3", "m³", "ml", "l", "kw", "kwh", "km/h", "mph", "°c", "°f", "mb", "gb", "tb",
        "s", "sec", "min", "h", "hours", "days", "weeks", "months", "years", "pcs", "%",
        "stunden", "tage", "wochen", "monate", "jahre", "stück", "heures", "jours", "mois", "ans",
        "horas", "días", "meses", "años", "uur", "dagen", "maanden", "jaar", "歳", "日", "年", "円",
        "€", "$", "£", "¥", "eur", "usd", "gbp", "chf", "jpy", "cad", "aud",
    ];
    /// What stands before the lower end of a range, and needs an upper one.
    RANGE_STARTS = ["between", "zwischen", "von", "entre", "de", "du", "tussen", "van"];
    /// What stands between the ends. Those of [`AND`] need a start, or a test on both sides.
    RANGE_JOINS = [
        "to", "through", "bis", "à", "au", "a", "al", "-", "–", "—", "〜", "～", "~", "..",
    ];
    AND = ["and", "&&", "&", "und", "et", "y", "en", "but", "かつ"];
    ERROR_VALUES = [
        "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!",
        "#ERROR!", "#FIELD!", "#GETTING_DATA", "#NV", "#WERT!", "#BEZUG!", "#ZAHL!", "#VALEUR!",
        "#NOM?", "#NOMBRE!", "#NUL!", "#¡DIV/0!", "#N/D", "#¡VALOR!", "#¡REF!", "#¡NUM!",
        "#¿NOMBRE?", "#¡NULO!", "#DEEL/0!", "#DELING.DOOR.0!", "#N/B", "#WAARDE!", "#VERW!",
        "#NAAM?", "#GETAL!", "#LEEG!",
    ];
}

/// What makes a bound of the number after it. Of two that start alike, the longer wins.
#[rustfmt::skip]
pub(super) const BOUNDS_BEFORE: &[(Comparison, &[&str])] = &[
    (LessOrEqual, &[
        "up to", "up to and including", "at most", "not over", "no more than", "until", "max",
        "max.", "bis", "bis zu", "bis einschließlich", "höchstens", "jusqu'à", "jusqu’à",
        "jusqu'au", "au plus", "hasta", "como máximo", "tot en met", "t/m", "hoogstens",
        "maximaal", "〜", "～",
    ]),
    (Less, &[
        "under", "below", "less than", "fewer than", "before", "unter", "bis unter",
        "weniger als", "vor", "moins de", "avant", "menos de", "menor de", "antes de", "tot",
        "onder", "minder dan",
    ]),
    (GreaterOrEqual, &[
        "from", "at least", "since", "min", "min.", "ab", "mindestens", "à partir de",
        "à partir du", "dès", "au moins", "desde", "a partir de", "al menos", "vanaf", "minstens",
        "minimaal",
    ]),
    (Greater, &[
        "over", "above", "more than", "greater than", "after", "über", "mehr als", "nach",
        "plus de", "après", "más de", "mayor de", "después de", "boven", "meer dan",
    ]),
];

/// What makes a bound of the number before it.
#[rustfmt::skip]
pub(super) const BOUNDS_AFTER: &[(Comparison, &[&str])] = &[
    (GreaterOrEqual, &[
        "+", "or more", "and more", "and above", "or above", "and over", "or over", "and up",
        "& up", "& above", "& over", "or older", "and older", "or later", "onwards", "oder mehr",
        "und mehr", "und älter", "et plus", "ou plus", "o más", "y más", "en adelante", "of meer",
        "en meer", "en ouder", "以上", "以降", "から", "〜", "～",
    ]),
    (LessOrEqual, &[
        "or less", "or fewer", "and below", "or below", "and under", "or under", "or younger",
        "or earlier", "oder weniger", "ou moins", "et moins", "o menos", "of minder", "以下", "以内",
        "以前", "まで",
    ]),
    (Less, &["未満"]),
    (Greater, &["超", "超え"]),
];

/// After a type: the input may be `null`, but no rule is due for that.
pub(super) const OR_EMPTY: &str = " or empty";

const SUPERSCRIPTS: [(char, char); 11] = [
    ('0', '⁰'),
    ('1', '¹'),
    ('2', '²'),
    ('3', '³'),
    ('4', '⁴'),
    ('5', '⁵'),
    ('6', '⁶'),
    ('7', '⁷'),
    ('8', '⁸'),
    ('9', '⁹'),
    ('-', '⁻'),
];

/// Whether the text is one of the words, in any letter case.
pub(super) fn is_among(text: &str, words: &[&str]) -> bool {
    if text.is_ascii() {
        return words.iter().any(|word| word.eq_ignore_ascii_case(text));
    }
    let lower = |text: &str| text.to_lowercase();
    words.iter().any(|word| word.len() == text.len() && lower(word) == lower(text))
}

/// What follows the longest of the words that starts the text and ends where a word does.
pub(super) fn after<'text>(text: &'text str, words: &[&str]) -> Option<&'text str> {
    let rest = |word: &&str| {
        let (start, rest) = text.split_at_checked(word.len())?;
        (is_among(start, &[word]) && !is_one_word(start, rest)).then_some(rest.trim_start())
    };
    words.iter().filter_map(rest).min_by_key(|rest| rest.len())
}

/// As [`after`], at the other end.
pub(super) fn before<'text>(text: &'text str, words: &[&str]) -> Option<&'text str> {
    let rest = |word: &&str| {
        let (rest, end) = text.split_at_checked(text.len().checked_sub(word.len())?)?;
        (is_among(end, &[word]) && !is_one_word(rest, end)).then_some(rest.trim_end())
    };
    words.iter().filter_map(rest).min_by_key(|rest| rest.len())
}

/// Japanese has no spaces, so only letters of alphabets run together.
fn is_one_word(left: &str, right: &str) -> bool {
    let is_letter = |c: char| c.is_alphabetic() && c < '\u{3000}';
    left.ends_with(is_letter) && right.starts_with(is_letter)
}

/// `up to 5` or `5以下`, as a comparison and its operand.
pub(super) fn bound(text: &str) -> Option<(Comparison, &str)> {
    let leading =
        BOUNDS_BEFORE.iter().filter_map(|&(test, words)| Some((test, after(text, words)?)));
    let trailing =
        BOUNDS_AFTER.iter().filter_map(|&(test, words)| Some((test, before(text, words)?)));
    leading.chain(trailing).min_by_key(|(_, operand)| operand.len())
}

pub(super) fn is_unit(text: &str) -> bool {
    is_among(text, UNITS) || is_among(&format!("{text}s"), UNITS)
}

/// What a spreadsheet shows for a formula that failed, or a number that its column cannot fit.
pub(super) fn is_error_value(text: &str) -> bool {
    let is_code = |code: &str| code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_digit());
    text.starts_with('#') && (ERROR_VALUES.contains(&text) || text.starts_with("#####"))
        || text.strip_prefix("Err:").is_some_and(is_code)
}

/// The type that TL, DMN or Camunda calls so. With a `?` it is optional.
pub(super) fn type_named(text: &str) -> Option<Type> {
    if let Some(required) = text.strip_suffix('?').filter(|rest| !rest.ends_with('?')) {
        return type_named(required).map(Type::optional);
    }
    Some(match text.to_ascii_lowercase().as_str() {
        "string" | "text" => Type::Text,
        "integer" | "int" | "long" => Type::Int,
        "number" | "decimal" | "double" | "float" | "numeric" => Type::Decimal,
        "boolean" | "bool" => Type::Bool,
        "date" => Type::Date,
        "time" => Type::Time,
        "datetime" | "date and time" | "date time" => Type::DateTime,
        _ => return None,
    })
}

/// As [`type_named`], in a row that is known to hold types: also `any` and `{int}`.
/// [`OR_EMPTY`] is passed over.
pub(super) fn declared_type(text: &str) -> Option<Type> {
    let text = text.strip_suffix(OR_EMPTY).unwrap_or(text);
    let required = text.strip_suffix('?');
    let name = required.unwrap_or(text);
    let ty = match name.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
        Some("any") => Type::set_of(Type::Any),
        Some(element) => Type::set_of(type_named(element)?),
        None if name == "any" => Type::Any,
        None => type_named(name)?,
    };
    Some(if required.is_some() { ty.optional() } else { ty })
}

/// The superscript of a digit or a minus. Any other character stays as it is.
pub(super) fn raised(plain: char) -> char {
    SUPERSCRIPTS.iter().find(|pair| pair.0 == plain).map_or(plain, |pair| pair.1)
}

pub(super) fn lowered(raised: char) -> Option<char> {
    SUPERSCRIPTS.iter().find(|pair| pair.1 == raised).map(|pair| pair.0)
}

/**
 * @file The structure of TL: items, statements, grids, bracket groups and runs of tokens.
 *
 * A phrase definition adds syntax that no fixed grammar can know, so a run stays flat here and is
 * grouped later by operator precedence. The grammar accepts every text: an unknown character is a
 * `stray` token, and the scanner ends what was left open. A half-typed line therefore never
 * changes how its neighbours are read.
 */

const SPACES = " \\t\\f\\v\\u00a0\\u1680\\u2000-\\u200b\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff";
const NUMBER = /[0-9]+(_[0-9]+)*(\.[0-9]+(_[0-9]+)*)?/;
const BOUND = seq(optional("-"), NUMBER);

const OPERATORS = [
  "¬", "∧", "∨", "⊃", "≡", "=", "==", "≠", "!=", "<>", "<", "≤", "<=", ">", "≥", ">=",
  "∈", "∉", "⊂", "⊄", "∪", "∩", "+", "-", "*", "×", "/", "↑", "^", "↓", "⇒", "=>", "->", "..",
];
const PUNCTUATION = [",", ":", ".", "@", "?", "∞", "⌈", "⌉", "<:", ":>"];

/** Statements apart by separators. A grid brings its own line end. */
const statements = ($) =>
  seq(
    repeat(choice($._separator, $.grid, seq(alias($._statement, $.run), $._separator))),
    optional(alias($._statement, $.run)),
  );

// Each round of a repetition costs two hidden nodes, so long ones take several parts a round.
const ROUND = 4;
const round = (part) => seq(...Array(ROUND).fill(part));
const lastRound = (part, most = ROUND - 1) =>
  optional(most > 1 ? seq(part, lastRound(part, most - 1)) : part);

const closedCell = ($) => seq(optional($.cell), "|");

const oneLineItem = ($, keyword) => seq(keyword, optional($.run));

export default grammar({
  name: "tl",

  word: ($) => $.name,

  // Line ends and comments are tokens of their own, since grids and statements depend on them.
  extras: () => [new RegExp(`[${SPACES}]`)],

  externals: ($) => [$.unclosed, $._unclosed_body, $._end_of_input, $._recovering],

  inline: ($) => [$._token, $._cell_token, $._group, $._separator, $._element],

  rules: {
    source_file: ($) =>
      seq(repeat(choice($._separator, seq($._item, $._separator))), optional($._item)),

    _item: ($) =>
      choice(
        $.use_item,
        $.type_item,
        $.const_item,
        $.var_item,
        $.formula_item,
        $.property_item,
        $.eval_item,
        $.test_item,
        $.table_item,
        $.define_item,
        alias($._statement, $.run),
      ),

    use_item: ($) => oneLineItem($, "use"),
    type_item: ($) => oneLineItem($, "type"),
    const_item: ($) => oneLineItem($, "const"),
    var_item: ($) => oneLineItem($, "var"),
    property_item: ($) => oneLineItem($, "property"),
    formula_item: ($) => oneLineItem($, "formula"),
    eval_item: ($) => oneLineItem($, "eval"),
    test_item: ($) => oneLineItem($, "test"),

    // The first run of a table or a procedure is its signature.
    table_item: ($) =>
      seq(choice("table", seq("draft", optional("table"))), statements($), $._routine_end),
    define_item: ($) => seq("define", statements($), $._routine_end),
    _routine_end: ($) =>
      choice(seq("end", optional($.run)), alias($._unclosed_body, $.unclosed)),

    // `lambda[`, `xi[` and `mu[` open a definition only at the start of a statement.
    _statement: ($) =>
      seq(choice(alias($._spelled_definition, $.definition), $._element), repeat($._element)),
    run: ($) => seq($._element, repeat($._element)),
    _element: ($) => choice($._token, $._group, $.definition),

    definition: ($) => seq(choice("λ[", "ξ[", "μ["), $._definition_rest),
    _spelled_definition: ($) => seq(choice("lambda[", "xi[", "mu["), $._definition_rest),
    _definition_rest: ($) => seq(statements($), choice("]", alias($._unclosed_body, $.unclosed))),

    // A range may open with one kind of bracket and close with the other: `[1..n)`.
    _group: ($) => choice($.parentheses, $.brackets, $.braces),
    parentheses: ($) => seq("(", repeat($._inside), choice(")", "]", $.unclosed)),
    braces: ($) => seq("{", repeat($._inside), choice("}", $.unclosed)),
    brackets: ($) =>
      seq(
        "[",
        repeat(choice($._inside, $.grid)),
        choice("]", ")", alias($._unclosed_body, $.unclosed)),
      ),
    _inside: ($) => choice($._token, $._group, $._separator),

    grid: ($) =>
      prec.right(
        seq($.row, repeat(choice($._rows, seq(lastRound($.row), $._comment_line))), lastRound($.row)),
      ),
    _rows: ($) => round($.row),
    _comment_line: ($) => seq($.comment, choice($._line_end, $._end_of_input)),

    // A row starts with a token, not a repetition, or it would not be reused after an edit.
    row: ($) =>
      seq(
        "|",
        repeat(round(closedCell($))),
        lastRound(closedCell($)),
        optional(choice($.cell, $.comment)),
        choice($._line_end, $._end_of_input),
      ),

    // Brackets stay flat in a cell: `]1..5[` is a range, and no bracket reaches past a bar.
    cell: ($) => seq($._cell_token, repeat($._cell_token)),
    _cell_token: ($) => choice($._token, $.dashes, "(", ")", "[", "]", "{", "}", ";"),

    _separator: ($) => choice($._line_end, ";", $.comment),

    _token: ($) =>
      choice(
        $.name,
        $.quoted_name,
        $.number,
        $.range,
        $.text,
        $.chars,
        $.operator,
        ...PUNCTUATION,
        $.stray,
      ),

    name: () => /[\p{XID_Start}_]\p{XID_Continue}*/,
    quoted_name: () => /`[^`\r\n]+`/,
    number: () => NUMBER,
    // One token, because parse time grows with the nodes, and large tables are mostly ranges.
    range: () => token(seq(/[\[(\]]/, BOUND, "..", BOUND, /[\])\[]/)),
    text: () => /"([^"\\\r\n]|\\[^\r\n])*"/,
    chars: () => /#(\p{XID_Continue}+|[^\s|])/,
    operator: () => token(choice(...OPERATORS)),
    dashes: () => /:?--+:?/,
    comment: () => /\/\/[^\r\n]*/,
    _line_end: () => /\r\n|\r|\n/,
    stray: () => token(prec(-1, new RegExp(`[^\\r\\n${SPACES}]`))),
  },
});

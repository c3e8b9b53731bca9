; Later patterns win over earlier ones.

(name) @variable
(quoted_name) @variable
[(number) (range) "∞"] @number
(text) @string
(chars) @character
(comment) @comment
(operator) @operator
["," ";" ":" "." "@" "?" "|" (dashes)] @punctuation.delimiter
["(" ")" "[" "]" "{" "}" "⌈" "⌉" "<:" ":>"] @punctuation.bracket

(run [(name) (quoted_name)] @function.call . (parentheses))
(parentheses [(name) (quoted_name)] @function.call . (parentheses))
(cell [(name) (quoted_name)] @function.call . "(")
(_ [(name) (quoted_name)] @function.call . "@" . [(name) (number)] @label)
(run . [(name) (number)] @label . ":" .)
(cell . [(name) (number)] @label . ":")

((name) @type.builtin
  (#any-of? @type.builtin "int" "decimal" "bool" "char" "text" "date" "datetime"))
(_ ":" . (name) @type.builtin (#any-of? @type.builtin "time" "any"))
(_ (name) @keyword.operator . (name) @keyword.operator
  (#any-of? @keyword.operator "starts" "ends" "fails" "with"))
(_ (name) @keyword.operator . (text) (#any-of? @keyword.operator "contains" "matches"))
(_ (name) @keyword . (name) (#any-of? @keyword "some" "every" "satisfies" "for" "require" "expect"))
((name) @keyword.operator
  (#any-of? @keyword.operator
    "not" "and" "or" "implies" "iff" "in" "mod" "subset" "union" "intersect"))
((name) @keyword
  (#any-of? @keyword
    "goto" "return" "stop" "var" "χ" "ρ" "chi" "rho" "let" "if" "then" "else" "do" "doend" "while"))
((name) @boolean (#any-of? @boolean "true" "false"))
((name) @constant.builtin (#any-of? @constant.builtin "null" "ε"))

(run (name) @keyword . [(name) (number)] @label (#eq? @keyword "goto"))
(cell (name) @keyword . [(name) (number)] @label (#eq? @keyword "goto"))
(cell . (name) @boolean . (#any-of? @boolean "Y" "N" "y" "n" "yes" "no" "X" "x"))
(cell . (name) @operator . (_) (#any-of? @operator "LT" "LE" "GT" "GE" "EQ" "NE"))
(grid . (row . "|" . (cell . (name) @keyword .)) (#eq? @keyword "rule"))

(table_item "table" . (run . [(name) (quoted_name)] @function))
(run (name) @keyword . (name) @constant.builtin . (#eq? @keyword "hit"))
(define_item . "define" . (run . (parentheses . "(" . (name) @function)))
(formula_item (run . [(name) (quoted_name)] @function))
(type_item (run . [(name) (quoted_name)] @type))

(const_item (run . [(name) (quoted_name)] @constant))
(property_item (run . [(name) (quoted_name)] @function))

["use" "type" "const" "var" "formula" "property" "eval" "test"] @keyword
["draft" "table" "define" "end"] @keyword
["λ[" "ξ[" "μ[" "lambda[" "xi[" "mu["] @keyword
(definition "]" @keyword)

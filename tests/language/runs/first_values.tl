// Globals get their first values in the order of the text, whether those are constants or not.
var early: int = 1
var computed: int = Overwrite()
var late: int = 2
var name: text = "fee"

table Overwrite() -> (r: int)
  early = 10
  late = 20
  r = 3
end

test (early, computed, late, name) = (10, 3, 2, "fee")

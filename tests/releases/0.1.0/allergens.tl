// A table that decides over sets: what a canteen prints beside a dish.

var nuts: {text} = {"almond", "hazelnut", "peanut"}
var animal: {text} = {"beef", "egg", "fish", "milk"}

table Labels(dish: {text}) -> (labels: {text}) hit all
|                         | Nuts   | Vegan   | Vegetarian   | Wheat    |
|-------------------------|--------|---------|--------------|----------|
| dish ∩ nuts             | != {}  |         |              |          |
| dish ∩ animal           |        | {}      | != {}        |          |
| dish ∩ {"beef", "fish"} |        |         | {}           |          |
| "wheat" ∈ dish          |        |         |              | Y        |
|-------------------------|--------|---------|--------------|----------|
| ↓labels[∞] =            | "nuts" | "vegan" | "vegetarian" | "gluten" |
end

eval Labels({"wheat", "egg", "almond"})

test Labels({"wheat", "egg", "almond"}) = {"nuts", "vegetarian", "gluten"}
test Labels({"rice"}) = {"vegan"}
test Labels({"rice", "fish"}) = {}

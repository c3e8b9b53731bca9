// Tables in a vocabulary of their own. `tl expand loans.tl` shows them without it.
use "lending-words.tl"

table Decide(who: borrower, amount: decimal in > 0, term: int in 1..30) -> (answer: text)
|                               | Poor     | Late   | Sound      |
|-------------------------------|----------|--------|------------|
| who can afford amount         | N        | Y      | Y          |
| who retires within term years |          | Y      | N          |
|-------------------------------|----------|--------|------------|
| decline answer because of     | "income" | "term" |            |
| answer =                      |          |        | "approved" |
end

table Rate(score: int in 300..850) -> (rate: decimal)
  rate = 3.5
  |                              | Weak | Fair | Strong |
  |------------------------------|------|------|--------|
  | score is between 300 and 579 | Y    |      |        |
  | score is between 580 and 739 |      | Y    |        |
  | score is between 740 and 850 |      |      | Y      |
  |------------------------------|------|------|--------|
  | add 250 basis points to rate | X    |      |        |
  | add 75 basis points to rate  |      | X    |        |
end

// What is owed if nothing is paid back.
table Owed(amount: decimal, score: int in 300..850, term: int in 1..30) -> (owed: decimal)
  owed = amount
  each year of term
    owed = round(owed + Rate(score) percent of owed, 2)
  next year
end

eval Decide((52, 40000, 10000), 120000, 20)
eval Owed(1000, 600, 3)

test Decide((30, 40000, 50000), 120000, 20) = "declined: income"
test Decide((52, 40000, 10000), 120000, 20) = "declined: term"
test Decide((30, 40000, 10000), 120000, 20) = "approved"
test (Rate(500), Rate(600), Rate(800)) = (6, 4.25, 3.5)
test Owed(1000, 800, 2) = 1071.23

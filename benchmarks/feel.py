"""`tl batch` on DMN models that are heavy in FEEL, against dsntk."""

import json
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from xml.sax.saxutils import escape

from batch import rate
from bench import Bench, Result, agree

RECORDS = 20_000
# dsntk is given the first so many.
FEW = 2_000

Record = dict[str, object]

TYPES = """
<itemDefinition name="tLine">
  <itemComponent name="kind"><typeRef>string</typeRef></itemComponent>
  <itemComponent name="price"><typeRef>number</typeRef></itemComponent>
  <itemComponent name="quantity"><typeRef>number</typeRef></itemComponent>
</itemDefinition>
<itemDefinition name="tLines" isCollection="true"><typeRef>tLine</typeRef></itemDefinition>
"""


@dataclass(frozen=True)
class Model:
    """One decision, `Result`, which is a literal expression."""

    inputs: dict[str, str]
    expression: str
    record: Callable[[random.Random], Record]

    def as_dmn(self) -> str:
        inputs = "".join(
            f'<inputData id="{name}" name="{name}"><variable name="{name}" typeRef="{kind}"/>'
            "</inputData>"
            for name, kind in self.inputs.items()
        )
        needs = "".join(
            f'<informationRequirement><requiredInput href="#{name}"/></informationRequirement>'
            for name in self.inputs
        )
        return (
            '<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/" name="bench"'
            f' namespace="https://example.com/bench">{TYPES}{inputs}'
            f'<decision id="Result" name="Result"><variable name="Result"/>{needs}'
            f"<literalExpression><text>{escape(self.expression)}</text></literalExpression>"
            "</decision></definitions>"
        )


def loan(dice: random.Random) -> Record:
    return {"amount": dice.randrange(1_000, 90_000), "interest": dice.randrange(10, 90) / 1_000}


def order(dice: random.Random) -> Record:
    lines = [
        {
            "kind": dice.choice(["book", "food", "tool", "toy"]),
            "price": dice.randrange(100, 9_000) / 100,
            "quantity": dice.randrange(1, 9),
        }
        for _ in range(20)
    ]
    return {"lines": lines}


def contract(dice: random.Random) -> Record:
    start = f"{dice.randrange(1990, 2025)}-{dice.randrange(1, 13):02}-{dice.randrange(1, 29):02}"
    return {"code": f"{dice.choice(['ab', 'cd', 'xy'])}-{dice.randrange(10**6):06}", "since": start}


MODELS = {
    "a loan's 36 instalments": Model(
        {"amount": "number", "interest": "number"},
        """{monthly: interest / 12,
            payment: decimal(amount * monthly / (1 - (1 + monthly) ** -36), 2),
            step: function(owed) decimal(owed * (1 + monthly) - payment, 2),
            balances: for i in 1..36 return step(if i = 1 then amount else partial[-1]),
            total: sum(balances)}.total""",
        loan,
    ),
    "filters and a sort on 20 order lines": Model(
        {"lines": "tLines"},
        """{cost: function(line) line.price * line.quantity,
            totals: for k in distinct values(lines.kind)
                    return sum(for line in lines[kind = k] return cost(line)),
            dearest: sort(lines, function(a, b) cost(a) > cost(b))[1],
            bulk: some line in lines satisfies line.quantity > 7 and line.price > 50,
            total: max(totals) + cost(dearest) + (if bulk then 1 else 0)}.total""",
        order,
    ),
    "strings and dates": Model(
        {"code": "string", "since": "string"},
        """{began: date(since),
            age: years and months duration(began, date("2026-01-01")),
            renewals: for i in 1..10 return began + duration("P1Y") * i,
            weekends: count(renewals[item.weekday > 5]),
            prefix: upper case(substring before(code, "-")),
            label: prefix + "/" + replace(code, "[^0-9]", "") + "/" + string(age.years + weekends)
           }.label""",
        contract,
    ),
}


def against_dsntk(bench: Bench) -> Iterator[Result]:
    """TL's time includes reading the model and the JSON; dsntk's is that of evaluation alone."""
    for work, model in MODELS.items():
        dice = random.Random(1)
        lines = [json.dumps(model.record(dice)) + "\n" for _ in range(RECORDS)]
        path = bench.write("model.dmn", model.as_dmn())
        many = bench.write("many.jsonl", "".join(lines))
        few = bench.write("few.jsonl", "".join(lines[:FEW]))
        ours, theirs = bench.time_in_turns(
            [bench.tools.tl, "batch", path, "Result", many, "--jobs", "1"],
            [bench.tools.dsntk, path, "Result", few],
        )
        results = [json.loads(line).get("Result") for line in ours.output.splitlines()]
        agree("results that are not null", sum(it is not None for it in results), RECORDS)
        their_results = [json.loads(line) for line in theirs.output.splitlines()]
        agree("dsntk's results", their_results, results[:FEW])
        our_rate = RECORDS / ours.seconds
        their_rate = FEW / min(float(theirs.messages), theirs.seconds)
        yield Result(work, rate(our_rate), f"dsntk {rate(their_rate)}", our_rate / their_rate, 3)

//! One table in each format and layout, with the habits that files of its kind have.

pub(super) struct Sample {
    pub(super) name: &'static str,
    pub(super) text: &'static str,
    /// What no edit may touch.
    pub(super) kept: &'static [&'static str],
    /// `None` where each rule is a column.
    pub(super) lines_of_rule: Option<usize>,
    tiers: &'static [&'static str],
    weights: &'static [&'static str],
    fees: &'static [&'static str],
}

impl Sample {
    pub(super) fn cells_under(&self, heading: &str) -> &'static [&'static str] {
        match heading.trim_end_matches([' ', '=']) {
            "tier" => self.tiers,
            "kg" => self.weights,
            "fee" => self.fees,
            "extra" => &["-"],
            _ => &["plain", "a, b; c | d", "say \"<b>\" & `x` *é*", "]]> \\"],
        }
    }
}

const TL: Sample = Sample {
    name: "rows.tl",
    text: r#"// Fees.
table Fee(tier: text, kg: decimal, extra: int) -> (fee: decimal)
  | rule | tier    | kg      || fee = |
  |------|---------|---------||-------|
  | R1   | "gold"  | -       || 0     | // free
  | R2   | "basic" | <= 10.5 || 4.5   |
  | R3   | "basic" | > 2.5   || 7     |
end
eval   1
"#,
    kept: &["// Fees.\n", "\nend\neval   1\n"],
    lines_of_rule: Some(1),
    tiers: &["\"gold\"", "\"basic\"", "\"a&b\"", "\"gold\", \"basic\"", "-"],
    weights: &["<= 10.5", "> 10.5", "> 2.5", "[2.5..20]", "< 2.5", "-"],
    fees: &["0", "4.5", "7"],
};

const CSV: Sample = Sample {
    name: "plain.csv",
    text: "tier,kg,fee,Note\ngold,-,0,free\nbasic,<= 10.5,4.5,\nbasic,> 2.5,7,\"a, b\"\n",
    kept: &[],
    tiers: &["gold", "basic", "a&b", "gold, basic", "-"],
    ..TL
};

pub(super) const SAMPLES: &[Sample] = &[
    TL,
    Sample {
        name: "columns.tl",
        text: "// Fees.\r\ntable Fee(tier: text, kg: decimal, extra: int) -> (fee: decimal)\r\n\
            | | R1 | R2 | R3 |\r\n|---|---|---|---|\r\n| tier | \"gold\" | \"basic\" | \"basic\" | // why\r\n\
            // In kilograms.\r\n| kg | - | <= 10.5 | > 2.5 |\r\n|---|\r\n| fee = | 0 | 4.5 | 7 |\r\nend\r\n",
        kept: &["// why", "// In kilograms."],
        lines_of_rule: None,
        ..TL
    },
    CSV,
    Sample {
        name: "german.csv",
        text: "\"Rule\";\"tier\";\"kg\";\"fee\"\r\n\"1\";\"gold\";\"-\";\"0,5\"\r\n\
            \"2\";\"basic\";\"<= 10,5\";\"4,5\"\r\n\"3\";\"basic\";\"> 2,5\";\"7,5\"\r\n",
        kept: &["\"Rule\";"],
        weights: &["<= 10,5", "> 10,5", "> 2,5", "[2,5..20]", "< 2,5", "-"],
        fees: &["0,5", "4,5", "7,5"],
        ..CSV
    },
    Sample {
        name: "columns.tsv",
        text: "\tR1\tR2\tR3\ntier\tgold\tbasic\tbasic\nkg\t-\t<= 10.5\t> 2.5\nfee =\t0\t4.5\t7\n",
        lines_of_rule: None,
        ..CSV
    },
    Sample {
        name: "page.md",
        text: "# Fees\n\nSome *words*.\n\n| tier  | kg        | fee | Note |\n|:------|-----------|----:|------|\n\
            | gold  | -         | 0   | free |\n| basic | `<= 10.5` | 4.5 |      |\n| basic | `> 2.5`   | 7   |      |\n\
            \nMore | words.\n",
        kept: &["# Fees\n\nSome *words*.\n", "\n\nMore | words.\n", "----:"],
        ..CSV
    },
    Sample {
        name: "model.dmn",
        text: r#"<?xml version="1.0" encoding="UTF-8"?>
<d:definitions xmlns:d="https://www.omg.org/spec/DMN/20191111/MODEL/" xmlns:v="urn:vendor" name="m">
  <!-- Fees. -->
  <d:decision id="fee" name="Fee" v:ttl='30'>
    <d:decisionTable id="t">
      <d:input id="i1" v:width="120">
        <d:inputExpression id="e1" typeRef="string">
          <d:text>tier</d:text>
        </d:inputExpression>
      </d:input>
      <d:input id="i2">
        <d:inputExpression id="e2" typeRef="number"><d:text>kg</d:text></d:inputExpression>
      </d:input>
      <d:output id="o1" name="fee" typeRef="number" />
      <d:rule id="DecisionRule_1">
        <d:description>free</d:description>
        <d:inputEntry id="a1"><d:text>"gold"</d:text></d:inputEntry>
        <d:inputEntry id="a2"><d:text>-</d:text></d:inputEntry>
        <d:outputEntry id="a3"><d:text>0</d:text></d:outputEntry>
      </d:rule>
      <d:rule id="r2">
        <d:inputEntry id="b1"><d:text>&quot;basic&quot;</d:text></d:inputEntry>
        <d:inputEntry id="b2"><d:text><![CDATA[<= 10.5]]></d:text></d:inputEntry>
        <d:outputEntry id="b3"><d:text>4.5</d:text></d:outputEntry>
      </d:rule>
      <d:rule id="r3">
        <d:inputEntry id="c1">
          <d:text>"basic"</d:text>
        </d:inputEntry>
        <d:inputEntry id="c2">
          <d:text>&gt; 2.5</d:text>
        </d:inputEntry>
        <d:outputEntry id="c3">
          <d:text>7</d:text>
        </d:outputEntry>
      </d:rule>
    </d:decisionTable>
  </d:decision>
  <v:diagram  x = "1"/>
</d:definitions>
"#,
        kept: &["<!-- Fees. -->", "v:ttl='30'", "v:width=\"120\"", "  <v:diagram  x = \"1\"/>\n"],
        lines_of_rule: Some(15),
        ..TL
    },
];

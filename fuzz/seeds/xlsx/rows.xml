<w><sheetData>
<row><c t="str"><v>Price</v></c></row>
<row><c t="str"><v>P</v></c><c t="str"><v>Plan</v></c><c s="2" t="str"><v>Day</v></c><c s="2" t="str"><v>Tier</v></c><c t="str"><v>Why</v></c></row>
<row><c><v></v></c><c t="str"><v>a, b</v></c><c><v></v></c><c t="str"><v>x, y</v></c></row>
<row><c><v>1</v></c><c t="str"><v>a</v></c><c s="1"><v>46053</v></c><c t="str"><v>y</v></c><c t="str"><v>new</v></c></row>
<row><c><v>2</v></c><c><v></v></c><c t="str"><v>-</v></c><c t="str"><v>x</v></c></row>
</sheetData><mergeCells><mergeCell ref="A1:B1"/><mergeCell ref="B4:B5"/></mergeCells></w>

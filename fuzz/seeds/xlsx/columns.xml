<w><sheetData>
<row><c t="str"><v>Price</v></c></row>
<row><c t="str"><v>Plan</v></c><c t="str"><v>a, b</v></c><c t="str"><v>a</v></c><c t="str"><v>b</v></c></row>
<row><c s="3" t="str"><v>Seats</v></c><c t="str"><v>>= 1</v></c><c t="str"><v>[1..5]</v></c><c t="str"><v>-</v></c></row>
<row><c t="str"><v>Fee</v></c><c><v></v></c><c><v>5</v></c><c t="str"><v>Seats * 2</v></c></row>
<row><c t="str"><v>C+</v></c><c><v></v></c><c><v>1</v></c><c><v>2</v></c></row>
</sheetData><mergeCells><mergeCell ref="A1:B1"/></mergeCells></w>

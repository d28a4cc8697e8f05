import io
import zipfile

import openpyxl
import pytest
import xlwt

import survinet as sn

HEAD = ["From", "To", "Cost"]


def xlsx(rows, *merged, change=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    if change:
        change(book)
    book.save(file)
    return file.getvalue()


def ods(*rows):
    names = " ".join(
        f'xmlns:{one}="urn:oasis:names:tc:opendocument:xmlns:{one}:1.0"' for one in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as packed:
        packed.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        packed.writestr("META-INF/manifest.xml", "<manifest/>")
        packed.writestr(
            "content.xml",
            f'<office:document-content {names}><office:body><office:spreadsheet><table:table table:name="Links">{body}'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def cell(text, more=""):
    return f'<table:table-cell office:value-type="string" {more}><text:p>{text}</text:p></table:table-cell>'


def links(path):
    return sn.to_frame(sn.read(path))[["from", "to", "cost"]].to_numpy().tolist()


def test_a_merged_cell_holds_for_all_its_rows(write):
    expected = [["a", "b", 5], ["a", "c", 5]]
    assert links(write(xlsx([HEAD, ["a", "b", 5], [None, "c", None]], "A2:A3", "C2:C3"))) == expected
    spanned = [cell("a", 'table:number-rows-spanned="2"'), cell("b"), cell(5)]
    assert links(write(ods(map(cell, HEAD), spanned, ["<table:covered-table-cell/>", cell("c"), cell(5)]))) == expected


def test_a_stored_number_is_never_parsed_again_and_may_be_a_name(write):
    assert links(write(xlsx([HEAD, [7, "b", 1.125], ["b", "c", "2,5"]]))) == [["7", "b", 1.125], ["b", "c", 2.5]]


def test_a_hidden_sheet_is_passed_over_and_named(write):
    def add_plan(book):
        book.active.title, book.active.sheet_state = "Links", "hidden"
        for row in (HEAD, ["c", "d", 2]):
            (book["Plan"] if "Plan" in book else book.create_sheet("Plan")).append(row)

    path = write(xlsx([HEAD, ["a", "b", 1]], change=add_plan))
    assert links(path) == [["c", "d", 2]]
    assert "hidden, and so passed over: 'Links'" in sn.read(path).notes[0]


def xls_with_an_error():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Links")
    for column, (header, value) in enumerate(zip(HEAD, "ab", strict=False)):
        sheet.write(0, column, header)
        sheet.write(1, column, value)
    sheet.write(0, 2, "Cost")
    sheet.row(1).set_cell_error(2, "#N/A!")
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        xlsx([HEAD, ["a", "b", "#N/A"]]),
        xls_with_an_error(),
        ods(map(cell, HEAD), [cell("a"), cell("b"), cell("#N/A", 'table:formula="of:=NA()"')]),
        "From,To,Cost\na,b,#N/A\n",
    ],
    ids=["xlsx", "xls", "ods", "csv"],
)
def test_an_error_value_is_refused_with_its_place(write, content):
    with pytest.raises(sn.InputError, match=r"(row|line) 2: cost is '#N/A'; a formula has failed"):
        sn.read(write(content))


def test_an_error_value_in_a_column_that_is_not_used_does_no_harm(write):
    assert links(write(xlsx([[*HEAD, "Remark"], ["a", "b", 1, "#REF!"]]))) == [["a", "b", 1]]


@pytest.mark.parametrize(
    ("upper", "lower", "merged"),
    [
        (["Ends", None, "Cost"], ["From", "To", None], ["A1:B1", "C1:C2"]),
        (["Ends", None, "Cost"], ["From", "To", None], []),
        (["Node", None, "Capex"], ["A", "Z", "EUR"], ["A1:B1"]),
        (["From", "To", "Length"], [None, None, "(km)"], []),
        (["From", "To", "Length"], [None, None, "km"], ["A1:A2", "B1:B2"]),
        ([None, None, "Length"], ["From", "To", "m"], []),
        (["From", "To", "Cost"], [None, None, "per Mbit"], []),
    ],
)
def test_a_header_may_take_two_rows(write, upper, lower, merged):
    rows = [upper, lower, ["a", "b", 3], ["b", "c", 4]]
    text = "".join(",".join(str(one or "") for one in row) + "\n" for row in rows)
    assert links(write(xlsx(rows, *merged))) == links(write(text)) == rows[2:]


def test_a_sheet_with_a_stray_cell_far_away_is_refused_at_once(write):
    def stray(book):
        book.active["XFD1048576"] = "x"

    with pytest.raises(sn.InputError, match="cells up to its last is past the limit"):
        sn.read(write(xlsx([HEAD, ["a", "b", 1]], change=stray)))


def test_a_broken_workbook_is_refused_as_one(write):
    with pytest.raises(sn.InputError, match="no workbook that can be read"):
        sn.read(write(xlsx([HEAD])[:500], "links.xlsx"))

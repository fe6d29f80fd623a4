// Tables in .xlsx workbooks.
#include "workbook.hpp"

#include "support.hpp"

using namespace support;

namespace {

std::string problem(const std::string& keys) {
  return "interval: [0, 1]\noutputs: {y: u}\ndata: {u: {table: u.xlsx, outside: hold, " + keys + "}}";
}

std::string rows(const std::string& style, const std::string& first, const std::string& second) {
  return "<row r='2'><c r='B2' t='s'><v>0</v></c><c r='C2' t='inlineStr'><is><t>a, \"b\"\nc</t></is></c>"
         "<c r='AA2' t='s'><v>1</v></c></row>"
         "<row><c r='B3' s='" +
         style + "'><v>" + first +
         "</v></c><c r='AA3'><v>900</v></c></row>"
         "<row r='7'><c r='B7' s='" +
         style + "'><v>" + second + "</v></c><c r='AA7'><f>9/8</f><v>1.125</v></c></row>";
}

sincconv::TableSetting read(const Parts& parts, const std::string& keys) {
  const Folder folder;
  folder.write("u.xlsx", zip(parts));
  return ProblemFile::parse(problem("column: load, " + keys), folder / "p.yaml").rows_of("u");
}

std::string refusal_of(const std::string& bytes, const std::string& keys = "column: load") {
  const Folder folder;
  folder.write("u.xlsx", bytes);
  return refusal(problem(keys), folder / "p.yaml");
}

}  // namespace

TEST_CASE("a workbook's sheet is read with its dates and durations") {
  const Parts book = workbook(rows("3", "0.5", "2"), rows("1", "45351.999988425923", "45352.000115740739"));
  CHECK(read(book, "").times == std::vector{0.5, 2.0});
  CHECK(read(book, "").values == std::vector{900.0, 1.125});
  CHECK(read(book, "sheet: data").times == std::vector{0.0, 11.0});
  CHECK(read(book, "sheet: 3").times == std::vector{0.0, 11.0});
  CHECK(read(workbook(rows("2", "0.5", "2"), ""), "time_unit: hour").times == std::vector{0.0, 36.0});
  check_mentions(refusal_of(zip(workbook(rows("1", "45352", "45351.5"), ""))),
                 {"u.xlsx[Notes]:7:", "from '2024-03-01' to '2024-02-29 12:00:00'"});
  check_mentions(refusal_of(zip(workbook(rows("1", "45352", "1"), "", "<workbookPr date1904='1'/>"))),
                 {"'1904-01-02'"});
}

TEST_CASE("a broken workbook is refused with the cause") {
  const std::string good = rows("0", "0", "1");
  const std::string bytes = zip(workbook(good, good));
  check_mentions(refusal_of(bytes, "sheet: Date"), {"p.yaml:3:", "did you mean 'Data'"});
  check_mentions(refusal_of(zip(workbook("", good))), {"no rows", "sheets: 'Old' or 'Data'"});
  check_mentions(refusal_of(bytes.substr(0, bytes.size() / 2)), {"cut short"});
  check_mentions(refusal_of(std::string(bytes).replace(bytes.find("900"), 1, "8")), {"checksum"});
  check_mentions(refusal_of(zip({{"content.xml", "<a/>"}})), {"no .xlsx workbook"});
  check_mentions(refusal_of(zip(workbook(good, good), 600'000'000)), {"unpacks to more than the limit of 512 MiB"});
  check_mentions(refusal_of(zip({{"xl/workbook.xml", "<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>"}})), {"document type"});
  for (const auto& [more, words] : Parts{{"<row", "damaged"},
                                         {"<row r='2000000'/>", "rows are out of order"},
                                         {"<row><c r='ZZZZ8'/></row>", "cells are out of order"},
                                         {"<row><c t='s'><v>2</v></c></row>", "text that is missing"},
                                         {"<row><c r='B8'><v>2</v></c><c r='AA8'><f>1</f></c></row>", "NOT-CALCULATED"},
                                         {repeated("<a>", 100), "nested too deeply"}}) {
    check_mentions(refusal_of(zip(workbook(good + more, ""))), {words});
  }
}

// Files in the manner of instruments' exports, made up for these tests. Each holds the same record.
#include "support.hpp"

using namespace support;

namespace {

struct Export {
  std::string keys;
  std::string text;
};

std::string problem(const std::string& keys) {
  return "interval: [0, 1e-9]\noutputs: {y: u}\ndata: {u: {table: u.csv, outside: hold, " + keys + "}}";
}

ProblemFile read(const Export& file) {
  const Folder folder;
  folder.write("u.csv", file.text);
  return ProblemFile::parse(problem(file.keys), folder / "p.yaml");
}

std::vector<double> times_in(const std::string& keys, const std::vector<std::string>& cells,
                             const std::string& heading = "time") {
  std::string text = heading + ";u\n";
  for (const std::string& cell : cells) text += cell + ";1\n";
  return read({keys, text}).rows_of("u").times;
}

void check_doubt(const Export& file, const std::vector<std::string>& words) {
  CAPTURE(file.text);
  const auto warnings = read(file).warnings();
  REQUIRE(warnings.size() == 1);
  check_mentions(warnings[0], words);
}

void check_refusal(const Export& file, const std::vector<std::string>& words) {
  CAPTURE(file.text);
  const Folder folder;
  folder.write("u.csv", file.text);
  check_mentions(refusal(problem(file.keys), folder / "p.yaml"), words);
}

}  // namespace

TEST_CASE("an instrument's export gives the clean file's rows, without a warning") {
  const std::vector<Export> exports{
      // Cyclers: record numbers, a clock that each step resets, and timestamps.
      {"column: Current",
       "Data_Point,Test_Time(s),Date_Time,Step_Time(s),Step_Index,Current(A)\n1,0,03/01/2024 12:00:00,0,1,1.5\n"
       "2,10,03/01/2024 12:00:10,10,1,-2\n3,90,03/01/2024 12:01:30,5,2,4\n"},
      {"column: Amps",
       "Today's Date:\t03/02/2024\tDate of Test:\t03/01/2024\nRec#\tCyc#\tTestTime\tStepTime\tAmps\tState\tDPt Time\n"
       "1\t0\t  0d 00:00:00.0000\t  0d 00:00:00.0000\t1.5\tC\t03/01/2024 11:59:50 AM\n"
       "2\t0\t  0d 00:00:10.0000\t  0d 00:00:10.0000\t-2\tD\t03/01/2024 12:00:00 PM\n"
       "3\t0\t  0d 00:01:30.0000\t  0d 00:00:05.0000\t4\tC\t03/01/2024 12:01:20 PM\n"},
      {"column: Amps, time_unit: second", "Rec,Test (ms),Amps\n1,0,1.5\n2,10000,-2\n3,90000,4\n"},
      {"column: Current",
       "DataPoint,Step Type,Time,Total Time,Current(A),Date\n1,CC Chg,0:00:00,0:00:00,1.5,2024-03-01 12:00:00\n"
       "2,CC Chg,0:00:10,0:00:10,-2,2024-03-01 12:00:10\n3,Rest,0:00:05,0:01:30,4,2024-03-01 12:01:30\n"},
      {"column: Current",
       "Cycle ID,Capacity,Energy\n,Step ID,Step Name,Capacity\n,,Record "
       "ID,Time(h:min:s.ms),Current(mA)\n1,20.5,71\n,1,Charge,20.5\n"
       ",,1,0:00:00.000,1.5\n,,2,0:00:10.000,-2\n,2,Rest,0\n,,3,0:01:30.000,4\n"},
      // Potentiostats: long lists of settings, and one curve after another.
      {"column: I",
       "EC-Lab ASCII FILE\nNb header lines : 8\n\nNs      0      1      2\nctrl1_val   0,000   1,500   2,000\nlim1   "
       "3,0   4,2   2,5\n\n"
       "mode\tox/red\ttime/s\tEwe/V\t<I>/"
       "mA\t\n1\t0\t0,0E+000\t3,1\t1,5\n1\t0\t1,0E+001\t3,2\t-2,0\n3\t1\t9,0E+001\t3,3\t4,0\n"},
      {"column: Im",
       "EXPLAIN\nTAG\tCV\nDATE\tLABEL\t3/1/2024\tDate\nCONDIT\tTWOPARAM\tF\t1.5E+001\t0.0E+000\tConditioning\n"
       "OCVCURVE\tTABLE\t4\n\tPt\tT\tVf\n\t#\ts\tV\n\t0\t1\t0.2\n\t1\t2\t0.2\n\t2\t3\t0.2\n\t3\t4\t0.2\nEOC\tQUANT\t0."
       "2\tOpen circuit\n"
       "CURVE1\tTABLE\n\tPt\tT\tVf\tIm\n\t#\ts\tV\tA\n\t0\t0\t0.2\t1.5\n\t1\t10\t0.2\t-2\n"
       "CURVE2\tTABLE\n\tPt\tT\tVf\tIm\n\t#\ts\tV\tA\n\t2\t90\t0.2\t4\nEXPERIMENTABORTED\tTOGGLE\tT\tExperiment "
       "Aborted\n"},
      // Rheometers: a header for each interval, or a section for each step.
      {"column: Shear Stress",
       "Test:\tgel\nInterval and data points:\t1\t2\nInterval data:\tPoint No.\tTime\tShear "
       "Stress\tStatus\n\t\t\t\t\n\t\t[s]\t[Pa]\t\n"
       "\t1\t0\t1,5\t\n\t2\t10\t-2\tDy_auto\n\nInterval and data points:\t2\t1\n"
       "Interval data:\tPoint No.\tTime\tShear Stress\tStatus\n\t\t\t\t\n\t\t[s]\t[Pa]\t\n\t1\t90\t4\t\n"},
      {"column: Strain, section: 2",
       "[step]\nCreep - 1\nStress\tStep time\tStrain\nPa\ts\t%\n5\t0\t7\n5\t3\t8\n\n"
       "[step]\nCreep - 2\nStress\tStep time\tStrain\nPa\ts\t%\n9\t0\t1.5\n9\t10\t-2\n9\t90\t4\n"},
      // Summaries and footers.
      {"column: Load",
       ",Width,Thickness\n1,10,2\n2,11,2\n3,10,2\n4,9,2\nMean,10,2\n\nTime,Gap,Load\n(s),(mm),(N)\n0,0,1.5\n10,0,-"
       "2\n90,0,4\n"},
      {"", "Width,Thickness\n10,2\nt,u\n0,1.5\n10,-2\n90,4\nTotal,3.5\n"},
      {"", "t,u,v\n0,1.5,1\n10,-2,1\n90,4,1\nMean,1.17,1\nMax,4,1\n\n,3.5\nExported on 2024-03-01\n"},
      {"column: u", "label,time,u\nA,0,1.5\nB #2,10,-2\nC,90,4\nTotal,100,3.5\n"},
      // Loggers, pandas and R.
      {"", "Date,Time,u\n29.02.2024,23:59:55,1.5\n01.03.2024,00:00:05,-2\n01.03.2024,00:01:25,4\n"},
      {"column: u", "Date Time u\n2024-03-01 11:59:55 AM 1.5\n2024-03-01 12:00:05 PM -2\n2024-03-01 12:01:25 PM 4\n"},
      {"column: u",
       "stamp,u,elapsed\n2024-03-01T12:00:00Z,1.5,0\n2024-03-01T12:00:11Z,-2,10\n2024-03-01T12:01:31Z,4,90\n"},
      {"", ",time_s,u\n0,0,1.5\n1,10,-2\n2,90,4\n"},
      {"", "\"t\" \"u\"\n\"1\" 0 1.5\n\"2\" 10 -2\n\"3\" 90 4\n"},
      {"", "k\tZeit [s]\tu\n0\t0\t1,5\n1\t10\t-2\n2\t90\t4\n"},
      {"", "u,time\n1.5,0\n-2,10\n4,90\n"},
      {"column: u", "#,Time,u\n1,0,1.5\n2,10,-2\n3,90,4\n"},
      {"column: u", "Cycle,Time,u\n1,0,1.5\n1,10,-2\n2,90,4\n"},
      {"column: 1, time: 3", "1.5,7,0\n-2,7,10\n4,7,90\n"},
      {"column: v, time: t2", "t1,u,t2,v\n0,1,0,1.5\n1,1,10,-2\n2,1,90,4\n3,1,,\n"},
      {"column: 电流", "序号,时间（s）,电流（A）\n1,0,1.5\n2,10,-2\n3,90,4\n"},
      {"column: WE(1).Current", "Time (s),WE(1).Potential (V),WE(1).Current (A)\n0,1,1.5\n10,1,-2\n90,1,4\n"},
      // RFC 4180.
      {"column: 'Gauge \"A\", #2'", "t,# of cycles,\"Gauge \"\"A\"\", #2\"\n0,1,1.5\n10,1,-2\n90,2,4\n"},
      {"column: u", "\"t,\"\"a, b\"\",u\";;\n\"0,\"\"x, y\"\",1.5\";;\n\"10,z,-2\";;\n\"90,z,4\";;\n"},
      {"", "t,u\n1e-400,1.5,cold start\n10,-2 # odd, but true\n90,4\n"},
  };
  for (const Export& file : exports) {
    CAPTURE(file.text);
    CHECK_NOTHROW([&] {
      const ProblemFile result = read(file);
      CHECK(result.rows_of("u").times == std::vector{0.0, 10.0, 90.0});
      CHECK(result.rows_of("u").values == std::vector{1.5, -2.0, 4.0});
      CHECK_MESSAGE(result.warnings().empty(), result.warnings().front());
    }());
  }
}

TEST_CASE("dates and clock times count from the first row") {
  using Times = std::vector<double>;
  const std::string days = "time_unit: day";
  for (const auto& cells :
       std::vector<std::vector<std::string>>{{"2024-02-28", "2024-03-01"},
                                             {"28/02/2024", "01/03/2024"},
                                             {"2/28/2024", "3/1/2024"},
                                             {"01.02.24", "03.02.24"},
                                             {"28-Feb-24", "1-Mar-24"},
                                             {"Dec 30, 2023", "January 1, 2024"},
                                             {"Wed Feb 28 06:00:00 2024", "Fri Mar  1 06:00:00 2024"},
                                             {"20240228", "20240301"},
                                             {"20240228T060000Z", "20240301T060000Z"},
                                             {"0:00:00", "48:00:00"},
                                             {"0 days 00:00:00", "2 days 00:00:00"}}) {
    CAPTURE(cells[0]);
    CHECK(times_in(days, cells) == Times{0, 2});
  }
  CHECK(times_in("time_unit: hour", {"45322.5", "45323"}, "date") == Times{0, 12});
  CHECK(times_in(days, {"2024-01", "2024-02", "2024-03"}) == Times{0, 31, 60});
  CHECK(times_in("", {"2024-03-01 12:00:00.1", "2024-03-01 12:00:00,4"}) == Times{0, 0.3});
  CHECK(times_in("time_unit: hour", {"2024-03-31T01:30:00+01:00", "2024-03-31T03:30:00+02:00"}) == Times{0, 1});
  CHECK(times_in("time_unit: hour", {"2024-11-03 01:30:00 EDT", "2024-11-03 01:30:00 EST"}) == Times{0, 1});
  CHECK(times_in("time_unit: minute", {"23:59:00", "00:01:00"}) == Times{0, 2});
  CHECK(times_in("", {"0:00:01:250", "0:00:02:000"}) == Times{0, 0.75});
  CHECK(times_in("", {"59:58.5", "60:00.0"}) == Times{0, 1.5});
  CHECK(times_in("", {"01:00", "02:30"}, "time (mm:ss)") == Times{0, 90});
  CHECK(times_in("", {"01/02/2024 10:00", "01/02/2024 10:01"}) == Times{0, 60});
  CHECK(times_in(days + ", date_order: mdy", {"01/02/2024", "02/02/2024"}) == Times{0, 31});
  CHECK(times_in(days + ", date_order: dmy", {"01/02/2024", "02/02/2024"}) == Times{0, 1});
}

TEST_CASE("a table that could be read in another way gets a warning") {
  check_doubt({"column: v", "t1,u,t2,v\n0,1,0,1\n1,1,5,2\n"}, {"'t2'", "time: t2"});
  check_doubt({"column: 4", "X,Y,X,Y\n0,1,0,1\n1,1,5,2\n"}, {"time: 3"});
  check_doubt({"column: 4", "0,1,0,1\n1.5,1,5,2\n"}, {"time: 3"});
  check_doubt({"", "0 0.5 1 1.5\n2 4 3 5\n"}, {"rows for columns"});
  check_doubt({"", "date,u\n20240131,1\n20240201,2\n"}, {"time_unit"});
  check_doubt({"", "date,u\n45322,1\n45323,2\n"}, {"spreadsheet's dates"});
  check_doubt({"", "t,u\n12:00,1\n12:01,2\n"}, {"hours and minutes"});
  check_doubt({"time_unit: hour", "t,u\n0,1\n1,2\n"}, {"no effect"});
  check_doubt({"", "t,u\n0,1\n0,2\n0,3\n1,4\n"}, {"row 4", "are lost"});
  check_doubt({"", "Rec#,u\n1,5\n2,3\n"}, {"number the rows"});
  check_doubt({"column: u", "gap,test time,u\n0.1,0,1\n0.3,5,2\n"}, {"column 1 ('gap') is taken", "time: test time"});
  check_doubt({"column: u", "gap (mm),test time,u\n0.1,0,1\n0.3,5,2\n"}, {"column 2 ('test time') is taken"});
  check_doubt({"", "a,b\n0,1\n1,2\n\nt,u\n0,1\n1,2\n2,3\n"}, {"row 2", "another table", "section: 1"});
  check_doubt({"column: u", "t,u\n0,1\n1,2\nsensor,lost\n2,3\n"}, {"row 5", "left out"});
  check_doubt({"column: v", "Cycle,x,v\n1,0,1\n1,0.5,2\n2,0.9,2\n"}, {"'Cycle'", "repeat"});
  check_doubt({"column: v", "Year,Month,v\n2020,11,5\n2020,12,6\n2021,1,7\n"}, {"'Year'", "repeat"});
  check_doubt({"", "1,0.0,5\n2,0.5,6\n3,0.9,7\n"}, {"time: 2"});
  check_doubt({"", "month,u\n202312,1\n202401,2\n"}, {"may be dates"});
  check_doubt({"", "u,v,time\n5,6,0\n4,6,1\n"}, {"column: v"});

  const Folder folder;
  folder.write("a.csv", "2024-03-01 12:00:00,1\n2024-03-01 12:01:00,1\n");
  folder.write("b.csv", "2024-03-01 12:00:20,1\n2024-03-01 12:01:00,1\n");
  const auto two =
      ProblemFile::parse(scalar("y = a + b", "data: {a: {table: a.csv}, b: {table: b.csv}}"), folder / "p.yaml");
  REQUIRE(two.warnings().size() == 1);
  check_mentions(two.warnings()[0], {"different moments", "b(t - 20)"});
}

TEST_CASE("a table is refused where there is no telling what it means") {
  check_refusal({"column: u", "n,Time (s),Step time (s),u\n1,5,0,1\n2,6,1,1\n"},
                {"'Time (s)'", "'Step time (s)'", "time:"});
  check_refusal({"column: u", "Rec#,Step time,u\n1,0,1\n2,5,1\n3,0,1\n"}, {"row 4", "backwards"});
  check_refusal({"", "t,u\n0,1\n1,2\n\nt,u\n0,1\n1,2\n"}, {"row 6", "section: 1"});
  check_refusal({"section: 3", "t,u\n0,1\n1,2\n\nt,u\n0,1\n1,2\n"}, {"only 2 sections"});
  check_refusal({"", "t,u\n01/02/2024,1\n02/02/2024,2\n"}, {"day and month", "date_order: dmy"});
  check_refusal({"", "t,u\n2023-02-28,1\n2023-02-29,2\n"}, {"row 3", "'2023-02-29'"});
  check_refusal({"", "t,u\n2024-03-01,\n2024-03-02,2\n2024-03-03,2\n"}, {"row 2", "empty"});
  check_refusal({"", "t,u\n12:59:00,1\n01:00:00,2\n"}, {"backwards"});
  check_refusal({"column: v", "t,u,t,v\n0,1,0,1\n1,2,0.5,2\n2,3,,\n"}, {"empty", "time: 3"});
  check_refusal({"column: load", "time,0,1,2\nload,5,4,6\n"}, {"rows for columns"});
  check_refusal({"column: u", "name,x,u\nA,0,1\nB,1,2\n"}, {"holds no times", "time:"});
  check_refusal({"column: u", "name,t,u\nA,0,\nB,1,2\nC,2,2\n"}, {"row 2", "empty"});
  check_refusal({"", "t,u\n0,1\n1,2\npaused\n2,3\n"}, {"row 4", "'paused'"});
  check_refusal({"", "t,u\n0,1\n1,2\nNaN,NaN\n2,3\n"}, {"row 4", "'NaN'"});
  check_refusal({"", "t,u\n0,1\n1,2\n2.O,3\n"}, {"row 4", "'2.O'"});
  check_refusal({"", "t,u\n5,1\n5,2\n"}, {"same time"});
  check_refusal({"time: clock", "t,u\n0,1\n1,2\n"}, {"no column of times 'clock'"});
  check_refusal({"sheet: Data", "t,u\n0,1\n1,2\n"}, {"no workbook"});
}

TEST_CASE("check says which columns were taken, and what was left out") {
  const std::string report = read({"", "No.,when,u\n1,2024-03-01,1\n2,2024-03-02,2\nEnd\n"}).describe();
  for (const char* words : {"column 3 ('u')", "2 rows from (0, 1) to (86400, 2)", "held outside",
                            "time is column 2 ('when')", "in seconds since '2024-03-01'", "from row 4 is left out"}) {
    CHECK_MESSAGE(report.find(words) != std::string::npos, report);
  }
}

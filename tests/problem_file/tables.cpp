// Tables as people save them.
#include "support.hpp"

using namespace support;

namespace {

std::string with_table(const std::string& options, const std::string& equation = "y = u",
                       const std::string& more = "") {
  return scalar(equation, "data: {u: {table: u.csv" + options + "}}\n" + more, "[0, 2]");
}

}  // namespace

TEST_CASE("every form of a table gives the same values") {
  const std::vector<std::string> forms{
      "t,load\n0,1.5\n0.5,-0.002\n2,1250\n",
      "t;load\n0;1.5\n0.5;-0.002\n2;1250",
      "t;load\r\n0;1,5\r\n0,5;-0,002\r\n2;1250\r\n",
      "t\tload\r0\t1,5\r0,5\t-2,0E-3\r2\t1250\r",
      "  t    load\n  0     1.5\n  0.5  -2.0D-3\n  2    1.25d+03\n",
      "time (s) load (N)\n0 1,5\n0,5 -0,002\n2 1250\n",
      "t\t\tload\n0\t\t1.5\n0.5\t-0.002\n2\t\t1250\n",
      "t, load\n0, +1.5\n.5, −0.002\n2., 1250\n",
      "\"t\",\"load\"\n\"0\",\"1,5\"\n\"0,5\",\"-0,002\"\n\"2\",\"1250\"\n",
      "t,load\n0,1.5\n0.5,-0.002\n2,\"1,250.0\"\n",
      "t;load\n0;1,5\n0,5;-0,002\n2;1.250,0\n",
      "t;load\n0;1,5\n0,5;-0,002\n2;1\u00A0250\n",
      "\xEF\xBB\xBFt,load\n0,1.5\n0.5,-0.002\n2,1250\n",
      "t,Load [\xB5N]\n0,1.5\n0.5,-0.002\n2,1250\n\x1A",
      utf16(u"\uFEFFt\tload\r\n0\t1.5\r\n0.5\t-0.002\r\n2\t1250\r\n", false),
      utf16(u"t,load\n0,1.5\n0.5,-0.002\n2,1250\n", true),
      "0,1.5\n0.5,-0.002\n2,1250\n",
      "sep=;\nCreep test 3, 2024\nRate;100\n\nt;LOAD / kN\ns;kN\n0;1.5\n0.5;-0.002\n2;1250\n",
      "t,load,note\ns,N,\n0,1.5,1\n0.5,-0.002,1\n2,1250,1\n",
      "2024\nt,load\n0,1.5\n0.5,-0.002\n2,1250\n",
      "# made by a rig\n# t other load\n0 7 1.5\n# paused\n0.5 7 -0.002 # odd\n2 7 1250\n",
      "t,note, Load ,\n\n0,\"a, b\",1.5,\n,,,\n0.5,,-0.002,\n2,x,1250,\n\n",
      "\"t\",\"load\n(N)\"\n0,1.5\n0.5,-0.002\n2,1250\n",
      ",t,load\n,0,1.5\n,0.5,-0.002\n,2,1250\n",
  };
  const Folder folder;
  for (const std::string& form : forms) {
    CAPTURE(form);
    folder.write("u.csv", form);
    const auto file = ProblemFile::parse(with_table(", column: load"), folder / "p.yaml");
    CHECK(forcing(file, 0) == 1.5);
    CHECK(forcing(file, 0.5) == -0.002);
    CHECK(close(forcing(file, 2), 1250));
  }
}

TEST_CASE("a broken or ambiguous table is refused with its row and the cause") {
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases{
      {"t,u\n0,1\n1,\n2,3\n", {"u.csv:3:", "row 3", "empty"}},
      {"t,u\n0,\n1,2\n2,3\n", {"u.csv:2:", "empty"}},
      {"t,u\n0,1\n,2\n2,3\n", {"u.csv:3:", "empty"}},
      {"t\tu\tv\n0\t1\t5\n1\t\t6\n2\t3\t7\n", {"u.csv:3:", "empty"}},
      {"t\tu\tv\n0\t\t5\n2\t\t7\n", {"u.csv:2:", "empty"}},
      {"t,u\nO.0,1\n1,2\n2,3\n", {"u.csv:2:1:", "'O.0'"}},
      {"t,u\n,1\n1,2\n2,3\n", {"u.csv:2:1:", "empty"}},
      {"t,u,v\n,0,20\n1,2,21\n2,3,22\n", {"u.csv:2:1:", "row 2", "column of times is empty"}},
      {",0,20\n,1,20\n2,3,22\n", {"u.csv:1:1:", "column of times is empty"}},
      {"t u v\n0 1 5\n1 6\n2 3 7\n", {"u.csv:3:", "2 cells"}},
      {"t,u\n0,1\n2,2\n1,3\n", {"u.csv:4:1:", "backwards"}},
      {"t,u\n0,1\n1,NaN\n2,3\n", {"u.csv:3:3:", "'NaN'"}},
      {"t,u\n0,n/a\n1,2\n2,3\n", {"u.csv:2:3:", "'n/a'"}},
      {"t,u\n0,0,1,5\n2,0,3,5\n", {"u.csv:2:", "decimal"}},
      {"t;u\n0;1.5\n2;2,5\n", {"u.csv:3:", "mixed"}},
      {"t\tu\n0\t1,250\n2\t3\n", {"u.csv:2:", "ambiguous"}},
      {"t;u\n0;1,5\n2;1.250\n", {"u.csv:3:", "ambiguous"}},
      {",x,u\n0,0.0,1\n1,0.5,2\n2,2.0,3\n", {"u.csv:2:1:", "number the rows", "index=False"}},
      {"\"\";\"h\";\"u\"\n\"1\";0;1\n\"2\";0,5;2\n\"7\";2;3\n", {"number the rows"}},
      {"t u\n1 0 1\n2 0.5 2\n3 2 3\n", {"number the rows"}},
      {"No.,x,u\n0,0,1\n1,0.5,2\n2,2,3\n", {"number the rows"}},
      {"t;u\n0;900\n1;1.250\n2;1.500\n", {"u.csv:3:3:", "ambiguous"}},
      {"t;u\n0;900\n1;1,250\n2;1,500\n", {"u.csv:3:3:", "ambiguous"}},
      {"t,u\n0,1\n", {"one row"}},
      {"", {"no rows"}},
      {"PK\3\4", {"spreadsheet"}},
      {"t,u\n0,1\n1.5,2\n", {"p.yaml:5:", "u.csv", "from 1.5 to 2", "never extrapolated"}},
  };
  const Folder folder;
  for (const auto& entry : cases) {
    CAPTURE(entry.first);
    folder.write("u.csv", entry.first);
    check_mentions(refusal(with_table(""), folder / "p.yaml"), entry.second);
  }
}

TEST_CASE("whole times and three decimals alone raise no doubt") {
  const Folder folder;
  for (const char* form :
       {",u,v\n0,1.25,1\n1,1.125,2\n2,3,3\n", ",u\n0,1\n1,1.125\n2,3\n", "t,u,v\n0,1,1\n1,1.125,2\n2,3,3\n",
        "t;u\n0;1.000\n1;1.125\n2;3\n", "t,u\n0,900\n1,1.125\n2,3\n", "t;u\n0;900\n1;1.125\n2.5;3\n"}) {
    CAPTURE(form);
    folder.write("u.csv", form);
    CHECK(forcing(ProblemFile::parse(with_table(""), folder / "p.yaml"), 1) == 1.125);
  }
}

TEST_CASE("a heading is found in any Windows code page") {
  const Folder folder;
  for (const auto& [name, bytes] :
       {std::pair{"Сила", "\xD1\xE8\xEB\xE0"}, {"siła", "si\xB3\x61"}, {"荷重", "\x89\xD7\x8F\x64"}}) {
    folder.write("u.csv", std::string("t;v;") + bytes + " [N]\n0;1;5\n2;1;5\n");
    CHECK(forcing(ProblemFile::parse(with_table(std::string(", column: ") + name), folder / "p.yaml"), 1) == 5);
  }
}

TEST_CASE("a spreadsheet's error in the column of times is no comment") {
  const Folder folder;
  for (const std::string error : {"#DIV/0!", "#N/A", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!",
                                  "#WERT!", "#NV", "#¡VALOR!", "#ЗНАЧ!", "########", "\"#DIV/0!\""}) {
    CAPTURE(error);
    for (const auto& [rows, row] : {std::pair{"t,u\n" + error + ",5\n0,1\n2,3\n", "row 2"},
                                    {"t,u,v\n" + error + ",5,6\n0,1,1\n2,3,3\n", "row 2"},
                                    {"t;u\n0;1\n" + error + ";5\n2;3\n", "row 3"},
                                    {"t,u\n" + error + "," + error + "\n0,1\n2,3\n", "row 2"},
                                    {error + ",5\n0,1\n2,3\n", "row 1"}}) {
      folder.write("u.csv", rows);
      check_mentions(refusal(with_table(""), folder / "p.yaml"), {row, "is not a number"});
    }
  }
  folder.write("u.csv", "########\n#NAME: rig\n### t, u\n0,1\n#1,5\n#why?\n# STOP!\n2,3\n");
  CHECK(forcing(ProblemFile::parse(with_table(""), folder / "p.yaml"), 1) == 2);
}

TEST_CASE("columns are chosen by heading or number") {
  const Folder folder;
  folder.write("u.csv", "t,T,load (N),load (kN)\n0,1,2,3\n2,1,2,3\n");
  const auto chosen = [&](const std::string& column) {
    return forcing(ProblemFile::parse(with_table(", column: " + column), folder / "p.yaml"), 1);
  };
  CHECK(chosen("T") == 1);
  CHECK(chosen("Load(kN)") == 3);
  CHECK(chosen("3") == 2);
  check_mentions(refusal(with_table(", column: load"), folder / "p.yaml"), {"two columns"});
  check_mentions(refusal(with_table(", column: stress"), folder / "p.yaml"), {"p.yaml:5:", "load (N)"});
  check_mentions(refusal(scalar("y = u", "data: {u: {table: U.csv}}"), folder / "p.yaml"), {"did you mean 'u.csv'"});
}

TEST_CASE("a table must cover just what is needed of it") {
  const Folder folder;
  const auto path = folder / "p.yaml";
  folder.write("u.csv", "t,u\n0,1\n0.5,3\n1,2\n");
  CHECK(forcing(ProblemFile::parse(with_table("", "y = u*step(1 - t)"), path), 1.5) == 0);
  const auto periodic = ProblemFile::parse(with_table("", "y = u(mod(t, 1))"), path);
  CHECK(periodic.problem().system().breakpoints == std::vector<double>{0.5, 1, 1.5});
  CHECK(forcing(periodic, 1.25) == 2);

  check_mentions(refusal(with_table("", "y = u(t - 1)"), path), {"t from 0 to 1", "at t = 0.5 it is read at -0.5"});
  check_mentions(refusal(with_table("", "y = conv(u, y)"), path), {"lags from 1 to 2"});
}

TEST_CASE("an unknown that runs off its table has left the domain") {
  const Folder folder;
  folder.write("u.csv", "0,1\n1.5,1\n");
  const auto file = ProblemFile::parse(with_table("", "y' = u(y)", "initial: {y: 1}"), folder / "p.yaml");
  const auto solution = sincconv::solve(file.problem());
  CHECK(solution.status() == sincconv::Status::domain_error);
  CHECK(solution.message().find("table") != std::string::npos);
  CHECK(close(solution.interval().end, 0.5, 1e-5));
}

TEST_CASE("a held value is chosen by the side, and a late table loses no digits") {
  const Folder folder;
  folder.write("u.csv", "0,1\n1,5\n2,5\n");
  const auto held = ProblemFile::parse(with_table(", interpolation: hold"), folder / "p.yaml");
  CHECK(forcing(held, 0, 1, 0.5) == 1);
  CHECK(forcing(held, 1, 0, 1.5) == 5);
  folder.write("u.csv", "1700000000,0\n1700000001,2\n");
  const auto late =
      ProblemFile::parse(scalar("y = u", "data: {u: {table: u.csv}}", "[17e8, 17e8 + 1]"), folder / "p.yaml");
  CHECK(forcing(late, 17e8, 1e-20, 17e8 + 0.5) == 2e-20);
}

TEST_CASE("tables have limits") {
  const Folder folder;
  folder.write("u.csv", repeated("title\n", 10'000) + "0,1\n2,1\n");
  check_mentions(refusal(with_table(""), folder / "p.yaml"), {"among its first 10000"});
  folder.write("u.csv", "0" + repeated(",1", 30'000) + "\n2" + repeated(",1", 30'000) + "\n");
  CHECK(refusal(with_table(", column: 20000"), folder / "p.yaml").empty());
  check_mentions(refusal(with_table(", column: 30000"), folder / "p.yaml"), {"no column of values"});
  folder.write("u.csv", repeated("0,0\n", 2'000'001));
  check_mentions(refusal(with_table(""), folder / "p.yaml"), {"limit of 2000000"});
  std::filesystem::resize_file(folder / "u.csv", std::uintmax_t{1} << 30U);
  check_mentions(refusal(with_table(""), folder / "p.yaml"), {"limit of 512 MiB"});
}

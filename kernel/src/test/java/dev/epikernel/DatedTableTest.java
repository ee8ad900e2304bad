package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.internal.expand.TimedTable;
import dev.epikernel.internal.text.Origin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables over time. In the cases, a slash with blanks round it ends a row. */
class DatedTableTest {
  @TempDir Path folder;

  private Path write(String table) throws IOException {
    return Files.writeString(folder.resolve("t.csv"), table.replace(" / ", "\n"));
  }

  private Model read(String statements, String table) throws IOException {
    write(table);
    return Model.read(
        Files.writeString(
            folder.resolve("m.epi"),
            ("compartment X;" + statements).replace(';', '\n').replace("FILE", "\"t.csv\"")));
  }

  private TimedTable timed(String table) throws IOException {
    return TimedTable.read(
        write(table), new Origin(0, LocalDate.of(2021, 1, 1)), Set.of("cases"), note -> {});
  }

  private static void assertRefused(Executable reading, String phrase) {
    String message = assertThrows(ModelException.class, reading).getMessage();
    assertTrue(message.contains(phrase), message);
  }

  private static double[] at(Model model, String name, double... times) {
    return Runs.all(Runs.ensemble(Method.DIRECT, model).record(name).replicates(1).times(times));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "date,m / 2021-01-02,1 / 2021-01-30,4",
        "date,m / 2021-01-30T18:00:00+01:00,4 / 2021-01-02T17:00:00Z,1",
        "date,m / 20210102,1 / 20210130,4",
        "date,m / 44198,1 / 44226,4",
        "02/01/2021,1 / 30/01/2021,4",
        "date,m / 1/2/21,1 / 1/30/21 5:00 PM,4",
        "Datum;m / 02.01.2021;1 / 30.01.2021;4",
        "2-Jan-2021,1 / 30-Jan-21,4",
        "date,m / \"Jan 2, 2021\",1 / \"January 30, 2021\",4",
        "day,date,m / 1,2021-01-02,1 / 2,2021-01-30,4",
        "date,m,note / 2020-12-30,, / 2020-12-31,, / 2021-01-02,1,a / 2021-01-09,NA, / 2021-01-30,4,b"
      })
  void datesCountFromTheStart(String table) throws IOException {
    Model model = read("start 2021-01-01; series s = FILE held", table);
    assertArrayEquals(new double[] {1, 4}, at(model, "s", 28.9, 29));
    assertEquals(List.of(), model.warnings());
  }

  @Test
  void timeOfDayCountsIfADateComesTwice() throws IOException {
    Model model =
        read(
            "start 2021-01-01; series s = FILE held",
            "date,m / 2021-01-02 06:00,1 / 2021-01-02 18:00,4");
    assertArrayEquals(new double[] {1, 4}, at(model, "s", 1.7, 1.75));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
 '' | date,week,m / 2021-01-02,0,1 / 2021-01-30,4,4
 start 1918-09-01 | t,m / 1,1 / 4,4
 """)
  void numbersStayNumbers(String start, String table) throws IOException {
    assertArrayEquals(
        new double[] {1, 4}, at(read(start + "; series s = FILE held", table), "s", 3, 4));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
 date,m / 01/02/2021,1 / 01/03/2021,4 | could be 2021-02-01 or 2021-01-02
 date,m / 21/01/02,1 / 21/01/30,4 | could be 2002-01-21 or 2021-01-02
 date,m / 13/01/2021,1 / 01/14/2021,4 | line 3: '01/14/2021' has its day and month in another order
 date,m / 20210102,1 / 20210230,4 | line 3: '20210230' is no day
 date,m / 2021-01-02,1 / 5,4 | line 3: '5' is no day
 date,m / 2021-01-02,1 / 2021-01-02,4 | line 3: the time '2021-01-02' is already given, in line 2
 """)
  void doubtIsAnError(String table, String phrase) {
    assertRefused(() -> read("start 2021-01-01; series s = FILE held", table), phrase);
  }

  @Test
  void eachStratumFollowsItsRows() throws IOException {
    String statements = "dimension a = x, y, z; series s[a] = FILE by g held";
    Model model = read(statements, "g,week,n / y,0,5 / x,0,1 / x,2,3");
    assertArrayEquals(new double[] {1, 3}, at(model, "s[x]", 1, 2));
    assertArrayEquals(new double[] {5, 5}, at(model, "s[y]", 1, 2));
    assertArrayEquals(new double[] {0, 0}, at(model, "s[z]", 1, 2));
    assertTrue(model.warnings().toString().contains("different times"));
    assertRefused(() -> read(statements, "g,t,n / x,0,1 / w,0,2"), "line 3: 'w' is no label");
    assertRefused(() -> read(statements, "g,t,n / x,0,1 / x,0,2"), "line 3: the time '0'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
 cases | CASES,week / 7,2 / NA,1
 cases[0-4] | date,cases[0-4] / 2021-01-03,7 / 2021-01-02,
 cases[0-4] | t,Cases_0-4,cases_5+ / 2,7,1 / 1,NA,1
 cases[0-4] | t,0-4,5+ / 2,7,1 / 1,NA,1
 cases[2] | patch,week,cases / 2,2,7 / 1,2,3 / 1,1,3
 cases[north,old] | age,region,t,cases / old,north,2,7 / old,south,2,3 / young,north,1,4
 """)
  void observationsAreFoundByName(String name, String text) throws IOException {
    TimedTable table = timed(text);
    TimedTable.Column column = table.column(name).orElseThrow();
    assertEquals(2, table.rows());
    assertArrayEquals(
        new double[] {1, Double.NaN, 2, 7},
        new double[] {table.time(0), column.value(0), table.time(1), column.value(1)});
    assertEquals(folder.resolve("t.csv") + ", line 2", column.place(1));
    assertTrue(table.column("deaths").isEmpty());
  }

  @Test
  void dayOfTheMonthIsNoTime() {
    assertRefused(() -> timed("year,month,day,cases / 2021,4,1,1 / 2021,4,8,2"), "parts of dates");
  }

  @Test
  void offsetAlongLabelsSortedAsTextIsToldOf() {
    String ageing = "; compartment X[a]; X[a] -> X[a + 1] @ X[a]";
    assertTrue(
        Runs.model("dimension a = `0-4`, `10-14`, `5-9`" + ageing)
            .warnings()
            .toString()
            .contains("'5-9' comes after '10-14'"));
    assertEquals(List.of(), Runs.model("dimension a = `0-4`, `5-9`, `10-14`" + ageing).warnings());
    assertEquals(
        List.of(), Runs.model("dimension a = `0-4`, `10-14`, `5-9`; compartment X[a]").warnings());
  }

  @Test
  void badObservationsNameTheirLine() {
    assertRefused(() -> timed("t,cases / 1,2 / 1,3"), "line 3: the time '1'");
    assertRefused(() -> timed("t,cases / 1,2 / 2,few").column("cases"), "line 3");
  }
}

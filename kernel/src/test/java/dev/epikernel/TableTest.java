package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.model.Transition;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as people save them. In the cases, a slash with blanks round it ends a row. */
class TableTest {
  @TempDir Path folder;

  private Model read(String statements, String table) throws IOException {
    Files.writeString(folder.resolve("t.csv"), table.replace(" / ", "\n"));
    return Model.read(
        Files.writeString(
            folder.resolve("m.epi"), statements.replace(';', '\n').replace("FILE", "\"t.csv\"")));
  }

  private static double[] numbers(String text) {
    return Stream.of(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  private static void assertWarns(String phrase, Model model) {
    if (phrase == null) {
      assertEquals(List.of(), model.warnings());
    } else {
      assertTrue(model.warnings().toString().contains(phrase), model.warnings().toString());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
 `0-4`, `5-9`, `10-14` | | age,n / 0-4,100 / 10-14,300 / 5-9,200 | 100 200 300 |
 a0_4, a5_9, a10_14 | | age,n / 0-4,100 / 10-14,300 / 5-9,200 | 100 200 300 |
 a0_4, a5_9, a10plus | | age,n / 10+,3 / 00 to 04,1 / 05 to 09,2 / Total,6 | 1 2 3 |
 `[0,5)`, `[5,10)` | | age,n / "[5,10)",2 / "[0,5)",1 | 1 2 |
 jawa_barat, sao_paulo | | name,n / São Paulo,2 / Jawa Barat,1 | 1 2 |
 under5, adult | | age,n / 0-4,1 / 5+,2 | 1 2 | by position
 child, adult, old | | age,n / adult,2 / child,1 / senior,3 | 1 2 3 | left over
 1..3 | | ,n / 0,5 / 1,6 / 2,7 | 5 6 7 | by position
 1..3 | | patch,n / 3,7 / 1,5 / 2,6 | 5 6 7 |
 1..5 | | age,n / 5,1 / 10,2 / 15,3 / 20,4 / 25,5 | 1 2 3 4 5 | by position
 x, y | | kind,2020 / p,1 / q,2 | 1 2 | 'p' as x
 1..2 | column n | "",a,n / 1,2,20 / 2,1,10 | 10 20 |
 VT, WY | column population | "","name","population" / "1","WY",581024 / "2","VT",624313 | 624313 581024 |
 VT, WY | column n | n,code,name / 2,WY,Wyoming / 1,VT,Vermont / 3,TX,Texas | 1 2 | left out: 'TX'
 VT, WY | column area | "n","area" / "WY",2,20 / "VT",1,10 | 10 20 | one cell short
 child, adult | | age,2020 / child,2000 / adult,8000 | 2000 8000 |
 child, adult | column 2021 | band,2020,2021 / adult,8,9 / child,2,3 | 3 9 |
 child, adult | column population | AGE,POPULATION / (years),(people) / adult,8 / child,2 | 2 8 |
 child, adult | | age,n,notes / adult,8,census of 2020 / child,2, | 2 8 |
 child, adult | | ADULT,CHILD,Total / 8,2,10 | 2 8 |
 x, y, z | by name | name,n / z,3 / x,1 | 1 0 3 |
 x, y, z | by name | name,n / z,3 / x,1 / Total,4 | 1 0 3 |
 x, total | by name | name,n / x,1 / Total,4 | 1 4 |
 x, y | by name | name,n | 0 0 | no rows
 """)
  void vectorGoesByItsLabels(
      String labels, String clause, String table, String expected, String warning)
      throws IOException {
    Model model =
        read(
            "dimension a = " + labels + "; compartment X[a] = FILE " + Objects.toString(clause, ""),
            table);
    assertArrayEquals(numbers(expected), model.initialState());
    assertWarns(warning, model);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
 old, young | old, young | | "young","old" / "young",1,2 / "old",3,4 | 4 3 2 1 |
 old, young | old, young | | young,old / 1,2 / 3,4 | 4 3 2 1 | order of the columns
 old, young | old, young | | ,V1,V2 / young,1,2 / old,3,4 | 4 3 2 1 | order of the rows
 old, young | old, young | | ,young,old / 0,1,2 / 1,3,4 | 4 3 2 1 | order of the columns
 old, young | old, young | | ,young,old,Total / young,1,2,3 / old,3,4,7 / Total,4,6,10 | 4 3 2 1 |
 old, young | old, young | | age,young,old,note / young,1,2,guess / old,3,4,survey | 4 3 2 1 |
 old, young | old, young | | old,young,age / 2,1,young / 4,3,old | 4 3 2 1 |
 x, y | p, q | | ,x,y / p,1,3 / q,2,4 | 1 2 3 4 | transposed
 1..2 | 1..2 | | ,2,1 / 2,4,3 / 1,2,1 | 1 2 3 4 |
 1..2 | 1..2 | by origin, destination column count | origin,destination,count / 1,2,100 / 2,1,20 | 0 100 20 0 |
 x, y | `0-4`, `5+` | column n by place, age | age,n,place / 5+,7,x / 0-4,3,Y | 0 7 3 0 |
 """)
  void matrixGoesByItsLabels(
      String rows, String columns, String clause, String table, String expected, String warning)
      throws IOException {
    Model model =
        read(
            "dimension a = "
                + rows
                + "; dimension b = "
                + columns
                + "; compartment X[a, b] = FILE "
                + Objects.toString(clause, ""),
            table);
    assertArrayEquals(numbers(expected), model.initialState());
    assertWarns(warning, model);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
 column 20002 | day,10001,20002 / 0,7,1 / 30,8,0.4
 column m | id,week,m / 1,0,1 / 2,30,0.4
 column m | "","Year","m" / "1",0,1 / "2",30,0.4
 time when column m | id,when,m / 1,0,1 / 2,30,0.4
 column m | DAY,M / days,ratio / 0,1 / 30,0.4
 column m | id,day,m / 1,0,1 / 2,30,0.4 / Total,30,1.4
 '' | day,m,note / 0,1,open / 30,0.4,closed
 """)
  void seriesFindsItsTimes(String clause, String table) throws IOException {
    Model model = read("compartment X; series s = FILE " + clause + " held", table);
    assertArrayEquals(
        new double[] {1, 0.4},
        Runs.all(Runs.ensemble(Method.DIRECT, model).record("s").replicates(1).times(29, 30)));
    assertWarns(null, model);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
 compartment X[a] = FILE | age,n / 0-4,1 / 5-9,2 / Total,3 | found 2, besides 'Total'
 compartment X[a] = FILE | a,n / y,1 / p,2 / q,3 | none is 'x', 'z'
 compartment X[a] = FILE | a,n / x,1 / y,2 / z,3 / x,4 | several rows have the label 'x'
 data X[k, k] = FILE | origin,destination,count / 1,2,100 / 2,1,20 | long table
 data X[k, k] = FILE | home,work,n / 1,2,100 / 2,1,20 | long table
 data X[a, a] = FILE | i,j,n / x,y,1 / y,z,2 / z,x,3 | long table
 data X[k, k] = FILE by o, d | o,d,n / 1,2,5 / 2,1,6 / 1,2,7 | line 4: the entry for '1', '2' is already given, in line 2
 data X[k, k] = FILE by o, d | o,d,n / 1,2,5 / 3,1,6 | line 3: '3' is no label of 'k'
 data X[a, a] = FILE by o, d | o,d,n / x,y, / y,x,6 | line 2: column 3 is empty
 data X[a, a] = FILE by o, d | o,d,n / x,y,5 / X,y,6 | line 3: the entry for 'X', 'y' is already given
 compartment X[a] = FILE by a | a,n / x,NA / y,2 | 'NA'
 compartment X; series s = FILE column m held | id,when,m / 1,0,1 / 2,30,0.4 | which column has the times
 compartment X; series s = FILE column m held | id,date,m / 1,2020-03-01,1 / 2,2020-03-08,0.4 | '2020-03-01' is a date
 compartment X; series s = FILE held | 01/03/2020,1 / 08/03/2020,0.4 | '01/03/2020' is a date
 """)
  void doubtIsAnError(String statements, String table, String phrase) {
    String message =
        assertThrows(
                ModelException.class,
                () -> read("dimension a = x, y, z; dimension k = 1..2; " + statements, table))
            .getMessage();
    assertTrue(message.contains(phrase), message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name,n / District 9,1 / District 2,2 / Total,3",
        "name / District 9 / District 2",
        "Our places / name,kind / District 9,town / District 2,city / District 9,town"
      })
  void dimensionTakesItsLabelsFromAColumn(String table) throws IOException {
    Model model = read("dimension p = FILE column name; compartment X[p]", table);
    assertEquals(List.of("X[District 9]", "X[District 2]"), model.recorded());
    assertEquals(
        List.of(folder.resolve("m.epi"), folder.resolve("t.csv")),
        model.with("X[District 9]", 1).frozen().files());
  }

  @Test
  void longTableStaysSparse() throws IOException {
    Model model =
        read(
            "dimension p = 1..10000; data M[p, p] = FILE by from, to column n; compartment X[p] = 1; go: X[p] -> X[q] @ M[p, q] * X[p] for q in p",
            "from,to,n / 10000,1,3 / 2,9999,5");
    assertEquals(
        List.of("go[2,9999]", "go[10000,1]"),
        model.transitions().stream().map(Transition::name).toList());
    assertArrayEquals(new double[] {5, 3}, model.rates(model.initialState()));
  }

  @Test
  void anyTextIsALabel() {
    Model model =
        Runs.model(
            "dimension a = `[0,5)`, `11`, `Jawa Barat`, `*`; compartment X[a] = if(a == `11`, 7, 1), X[`*`] = 2; parameter N[a] = a");
    assertArrayEquals(new double[] {1, 7, 1, 2}, model.initialState());
    assertArrayEquals(
        new double[] {3, 4, 5, 6},
        model
            .with("X[[0,5)]", 3)
            .with("X[`11`]", 4)
            .with("X[ Jawa Barat ]", 5)
            .with("X[`*`]", 6)
            .initialState());
    List<String> names = Ensemble.of(model).record("N[*]").variables();
    assertEquals(
        List.of("N[`[0,5)`]", "N[11]", "N[`Jawa Barat`]", "N[`*`]"),
        names.stream().map(Model::quote).toList());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2020-03-23",
        "2020-11-15",
        "2020-3-23",
        "23/03/2020",
        "3/23/2020",
        "3/23/20",
        "2020/3/23",
        "23.03.2020",
        "2020-03"
      })
  void dateIsNotArithmetic(String date) {
    for (String line :
        List.of("at " + date + ": X = 1", "until " + date, "when t >= " + date + ": X = 1")) {
      Runs.assertFails(
          ModelException.class,
          () -> Runs.model("compartment X; " + line),
          "'" + date.replace("-3-", "-03-") + "' is a date");
    }
  }

  @Test
  void arithmeticKeepsItsMeaning() {
    assertArrayEquals(
        new double[] {1994, 1.0 / 2 / 3, 365.0 / 12 / 2, 985, 1.0 / 10 / 2000},
        Runs.model(
                "compartment X; parameter a = 2020 - 3 - 23, b = 1/2/3, c = 365/12/2, d = 1000-10-5, e = 1/10/2000")
            .parameterValues());
  }

  @Test
  void whatLiesPastTheHorizonIsWarnedOf() {
    Model model =
        Runs.model(
            "compartment X; parameter T = 100; until 100; at T: X = 1; series s = [0, 1, 500, 2] held");
    assertWarns(null, model);
    assertWarns("'at 101' is past the horizon of 100", model.with("T", 101));
    assertEquals(List.of(), model.with("T", 101).warnings(200));
    assertWarns(
        "'s' starts at 2015",
        Runs.model("compartment X; until 10; series s = [2015, 1, 2016, 2] held"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
 at 30,5: X = 1 | one time or several | 305
 let s = t % 365 | remainder | percentage
 parameter N = 1,000,000 | write 1000000 | 1.000
 X -> @ X(t) | without (t) | *
 at T = 30: X = 1 | expected ':' | ==
 """)
  void adviceKeepsTheMeaning(String line, String given, String withheld) {
    String message =
        assertThrows(ModelException.class, () -> Runs.model("compartment X; " + line)).getMessage();
    assertTrue(message.contains(given), message);
    assertFalse(message.contains(withheld), message);
  }
}

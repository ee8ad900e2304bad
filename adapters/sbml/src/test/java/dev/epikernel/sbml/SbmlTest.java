package dev.epikernel.sbml;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Catalogue;
import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.Simulator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.stream.XMLStreamException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sbml.jsbml.SBMLDocument;
import org.sbml.jsbml.SBMLReader;

class SbmlTest {
  private static final String TIME =
      "<csymbol definitionURL='http://www.sbml.org/sbml/symbols/time'>x</csymbol>";
  private static final String X =
      "<listOfCompartments><compartment id='compartment' size='2' constant='true'/></listOfCompartments>"
          + "<listOfSpecies><species id='X' compartment='compartment' initialConcentration='3' hasOnlySubstanceUnits='false' boundaryCondition='false' constant='false'/></listOfSpecies>";

  @TempDir Path folder;

  private static String math(String content) {
    return "<math xmlns='http://www.w3.org/1998/Math/MathML'>" + content + "</math>";
  }

  private static String apply(String operator, String... operands) {
    return "<apply><"
        + operator
        + "/>"
        + Stream.of(operands)
            .map(
                text ->
                    text.startsWith("<")
                        ? text
                        : text.matches("[-0-9.]+")
                            ? "<cn>" + text + "</cn>"
                            : "<ci>" + text + "</ci>")
            .collect(Collectors.joining())
        + "</apply>";
  }

  private static String decay(String attributes, String law) {
    return "<listOfReactions><reaction id='go' "
        + attributes
        + "><listOfReactants><speciesReference species='X' stoichiometry='1' constant='true'/></listOfReactants><kineticLaw>"
        + law
        + "</kineticLaw></reaction></listOfReactions>";
  }

  private static String event(
      String trigger, String condition, String extra, String variable, String value) {
    return "<event useValuesFromTriggerTime='true'><trigger "
        + trigger
        + ">"
        + math(condition)
        + "</trigger>"
        + extra
        + "<listOfEventAssignments><eventAssignment variable='"
        + variable
        + "'>"
        + math(value)
        + "</eventAssignment></listOfEventAssignments></event>";
  }

  private Model document(String text) throws IOException {
    return Sbml.read(Files.writeString(folder.resolve("m.xml"), text));
  }

  private Model model(String content) throws IOException {
    return document(
        "<sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' version='2'><model>"
            + content
            + "</model></sbml>");
  }

  private static double at(Model model, double time, String variable) {
    return Ensemble.of(model)
        .method(Method.RK4)
        .step(0.01)
        .times(time)
        .summary()
        .last(variable)
        .mean();
  }

  @Test
  void concentrationsFunctionsAndLocalParameters() throws IOException {
    Model model =
        model(
            "<listOfFunctionDefinitions><functionDefinition id='f'>"
                + math(
                    "<lambda><bvar><ci>k</ci></bvar><bvar><ci>X</ci></bvar>"
                        + apply("divide", "k", "X")
                        + "</lambda>")
                + "</functionDefinition></listOfFunctionDefinitions>"
                + X
                + "<listOfParameters><parameter id='k' value='99' constant='true'/></listOfParameters>"
                + decay(
                    "reversible='true'",
                    math("<apply><ci>f</ci><ci>X</ci><ci>k</ci></apply>")
                        + "<listOfLocalParameters><localParameter id='k' value='0.5'/></listOfLocalParameters>"));
    assertEquals(6 / Math.E, at(model, 1, "X"), 1e-8);
    assertEquals(6, Ensemble.of(model).times(0).summary().last("X").mean());
  }

  @Test
  void rulesInitialAssignmentsAndReservedIds() throws IOException {
    Model model =
        model(
            X
                + "<listOfParameters><parameter id='t' constant='false'/><parameter id='pi' constant='false'/><parameter id='time' value='7' constant='true'/></listOfParameters>"
                + "<listOfInitialAssignments><initialAssignment symbol='t'>"
                + math(apply("minus", "pi"))
                + "</initialAssignment></listOfInitialAssignments>"
                + "<listOfRules><assignmentRule variable='pi'>"
                + math(apply("plus", "X", TIME, "time"))
                + "</assignmentRule><rateRule variable='t'>"
                + math("<cn>-1</cn>")
                + "</rateRule><rateRule variable='X'>"
                + math("<cn>1</cn>")
                + "</rateRule></listOfRules>");
    assertEquals(-12, at(model, 2, "t"), 1e-10);
    assertEquals(10, at(model, 2, "X"), 1e-10);
    assertEquals(14, at(model, 2, "pi"), 1e-10);
    assertTrue(
        assertThrows(ModelException.class, () -> Ensemble.of(model).times(1).summary())
            .getMessage()
            .contains("rate rule"));
  }

  @Test
  void mathematics() throws IOException {
    Map<String, Double> cases =
        Map.of(
            apply("log", "<logbase><cn>2</cn></logbase>", "8"),
            3.0,
            apply("log", "1000"),
            3.0,
            apply("root", "<degree><cn>3</cn></degree>", "27"),
            3.0,
            apply("power", "-2", "2"),
            4.0,
            apply("minus", "1", apply("minus", "2", "3")),
            2.0,
            apply("rem", "-7", "4"),
            -3.0,
            apply(
                "plus",
                "<cn type='rational'>1<sep/>4</cn>",
                "<cn type='e-notation'>2<sep/>-1</cn>"),
            0.45,
            "<piecewise><piece><cn>1</cn>"
                + apply("lt", "1", "3", "2")
                + "</piece><piece><cn>2</cn>"
                + apply("xor", "<true/>", "<false/>")
                + "</piece><otherwise><cn>3</cn></otherwise></piecewise>",
            2.0,
            apply("tanh", "0.5"),
            Math.tanh(0.5),
            apply("max", "1", "5", "2"),
            5.0);
    for (Map.Entry<String, Double> one : cases.entrySet()) {
      assertEquals(
          one.getValue(),
          at(
              model(
                  "<listOfParameters><parameter id='y' constant='false'/></listOfParameters><listOfRules><assignmentRule variable='y'>"
                      + math(one.getKey())
                      + "</assignmentRule></listOfRules>"),
              0,
              "y"),
          1e-12,
          one.getKey());
    }
  }

  @Test
  void eventsFollowTheFiringRules() throws IOException {
    String late = apply("geq", TIME, "1");
    String armed = "initialValue='false' persistent='true'";
    assertEquals(
        6,
        at(
            model(
                X
                    + "<listOfEvents>"
                    + event(
                        "initialValue='true' persistent='true'", "<true/>", "", "X", "<cn>5</cn>")
                    + "</listOfEvents>"),
            2,
            "X"));
    assertEquals(
        10,
        at(
            model(
                X
                    + "<listOfEvents>"
                    + event(armed, "<true/>", "", "X", "<cn>5</cn>")
                    + "</listOfEvents>"),
            0,
            "X"));
    assertEquals(
        8,
        at(
            model(
                X
                    + "<listOfEvents>"
                    + event(
                        armed,
                        late,
                        "<priority>" + math("<cn>1</cn>") + "</priority>",
                        "X",
                        apply("plus", "X", "1"))
                    + event(
                        armed,
                        late,
                        "<priority>" + math("<cn>2</cn>") + "</priority>",
                        "X",
                        "<cn>50</cn>")
                    + "</listOfEvents>"),
            1,
            "X"));
  }

  @Test
  void equalPrioritiesThatMeetInAThirdTriggerAreRefused() {
    String armed = "initialValue='false' persistent='true'";
    String late = apply("geq", "X", "0");
    String first = "<priority>" + math("<cn>1</cn>") + "</priority>";
    String content =
        X
            + "<listOfParameters><parameter id='a' value='0' constant='false'/><parameter id='b' value='0' constant='false'/></listOfParameters><listOfEvents>"
            + event(armed, late, first, "a", "<cn>1</cn>")
            + event(armed, late, first, "b", "<cn>1</cn>")
            + event(armed, apply("gt", "a", "b"), "", "X", "<cn>1</cn>")
            + "</listOfEvents>";
    assertTrue(
        assertThrows(ModelException.class, () -> model(content))
            .getMessage()
            .contains("equal priorities"));
  }

  @Test
  void whatCannotRunIsRefusedByName() {
    Map.of(
            "<listOfRules><algebraicRule>" + math("<ci>X</ci>") + "</algebraicRule></listOfRules>",
            "algebraic",
            "<listOfEvents>"
                + event(
                        "initialValue='false' persistent='true'",
                        "<true/>",
                        "<priority>" + math("<cn>2</cn>") + "</priority>",
                        "X",
                        "<cn>1</cn>")
                    .repeat(2)
                + "</listOfEvents>",
            "equal priorities",
            decay(
                "reversible='false'",
                math(
                    "<apply><csymbol definitionURL='http://www.sbml.org/sbml/symbols/delay'>d</csymbol><ci>X</ci><cn>1</cn></apply>")),
            "delay",
            "<c:listOfSubmodels xmlns:c='http://www.sbml.org/sbml/level3/version1/comp/version1'/>",
            "'comp'",
            decay("reversible='false'", math(apply("gcd", "X", "2"))),
            "gcd",
            decay("reversible='false'", math("<ci>Y</ci>")),
            "'Y'",
            decay("reversible='false'", ""),
            "no kinetic law",
            "<listOfParameters><parameter id='p' value='0,4'/></listOfParameters>",
            "decimal comma",
            "<listOfParameters>",
            "well-formed",
            "<listOfParameters><parameter id='p'/></listOfParameters><listOfRules><assignmentRule variable='p'>"
                + math("<ci>p</ci>")
                + "</assignmentRule></listOfRules>",
            "circle")
        .forEach(
            (content, phrase) -> {
              String message =
                  assertThrows(ModelException.class, () -> model(X + content)).getMessage();
              assertTrue(message.contains(phrase) && message.contains("m.xml"), message);
            });
  }

  @Test
  void externalEntityIsNotRead() throws IOException {
    Path secret = Files.writeString(folder.resolve("secret.txt"), "classified");
    String message =
        assertThrows(
                ModelException.class,
                () ->
                    document(
                        "<!DOCTYPE sbml [<!ENTITY e SYSTEM '"
                            + secret.toUri()
                            + "'>]><sbml>&e;</sbml>"))
            .getMessage();
    assertTrue(message.contains("DOCTYPE") && !message.contains("classified"), message);
  }

  static Stream<String> exported() {
    return Stream.concat(
        Catalogue.names().stream().map(Catalogue::text),
        Stream.of(
            """
        dimension a = x, y
        compartment S[a] = 90, I[a] = 10
        parameter β = 1.2345678901234567e-3
        stages I = 2
        series g = [0, 1, 0.004, 3] interpolated
        S[a] -> I[a] @ β * S[a] * I * if(t > 0.002 or not I, 2, sqrt(2))
        I[a] -> @ g * I[a]
        at 0.001: β = 2 * β
        when S < 179: S[x] = 5
        until 1
        """));
  }

  @ParameterizedTest
  @MethodSource("exported")
  void exportIsValidAndReadsBackToTheSameResults(String text)
      throws IOException, XMLStreamException {
    Model model = Model.parse(text);
    SBMLDocument parsed = new SBMLReader().readSBMLFromString(Sbml.write(model));
    parsed.checkConsistencyOffline();
    assertEquals(
        List.of(),
        parsed.getErrorLog().getValidationErrors().stream()
            .filter(error -> error.isError() || error.isFatal())
            .map(error -> error.getCode() + " " + error.getMessage())
            .toList());
    Model back = document(Sbml.write(model));
    assertEquals(model.infected(), back.infected());
    assertEquals(model.horizon(), back.horizon());
    assertEquals(model.recorded().size(), back.recorded().size());
    for (Method method : List.of(Method.TAU_LEAP, Method.RK4)) {
      assertArrayEquals(finalState(model, method), finalState(back, method));
    }
  }

  private static double[] finalState(Model model, Method method) {
    Simulator simulator = Simulator.of(model).method(method).step(0.01).seed(1).build();
    simulator.advanceTo(5);
    double[] state = new double[model.compartments().size()];
    simulator.readState(0, state);
    return state;
  }

  private double value(String formula) throws IOException {
    return last(
        model(
            "<listOfParameters><parameter id='p' constant='false'/></listOfParameters><listOfRules><assignmentRule variable='p'>"
                + math(formula)
                + "</assignmentRule></listOfRules>"),
        "p",
        0);
  }

  private static double last(Model model, String name, double time) {
    return Ensemble.of(model)
        .method(Method.ODE)
        .times(time)
        .record(name)
        .summary()
        .last(name)
        .mean();
  }

  @Test
  void functionsKeepTheirDigits() throws IOException {
    assertEquals(3, value(apply("floor", apply("log", "1000"))));
    assertEquals(10, value(apply("floor", apply("root", "<degree><cn>3</cn></degree>", "1000"))));
    assertEquals(-2, value(apply("root", "<degree><cn>3</cn></degree>", "-8")));
    assertEquals(-Math.log(2e9), value(apply("arcsinh", "-1000000000")), 1e-13);
    for (String odd : List.of("tanh", "sinh", "arcsinh", "arctanh", "arcsin", "arctan")) {
      assertEquals(1e-20, value(apply(odd, "<cn type='e-notation'>1<sep/>-20</cn>")), 1e-35, odd);
    }
    assertEquals(Math.acos(-0.3), value(apply("arccos", "-0.3")), 1e-15);
    assertEquals(2_432_902_008_176_640_000.0, value(apply("factorial", "20")));
  }

  @Test
  void longPiecewiseAndIdsOnFormulasAreRead() throws IOException {
    String pieces =
        IntStream.range(0, 500)
            .mapToObj(i -> "<piece><cn>" + i + "</cn>" + apply("lt", "310.5", "" + i) + "</piece>")
            .collect(Collectors.joining());
    assertEquals(311, value("<piecewise id='f-1'>" + pieces + "</piecewise>"));
  }

  @Test
  void settingASpeciesReachesWhatIsAssignedFromIt() throws IOException {
    Model model =
        model(
            X
                + "<listOfParameters><parameter id='N' constant='true'/></listOfParameters><listOfInitialAssignments><initialAssignment symbol='N'>"
                + math(apply("plus", "X", "1"))
                + "</initialAssignment></listOfInitialAssignments>"
                + decay("reversible='false'", math("<ci>X</ci>")));
    assertEquals(
        List.of(4.0, 51.0, 100.0),
        List.of(
            model.parameter("N"),
            model.with("X", 100).parameter("N"),
            model.with("X", 100).initialState()[0]));
  }

  @Test
  void stoichiometryIsSetOrRefused() throws IOException {
    Model fixed =
        model(
            X
                + decay("reversible='false'", math("<cn>1</cn>"))
                    .replace("species='X'", "id='n' species='X'"));
    assertThrows(ModelException.class, () -> fixed.with("n", 2));
    assertEquals(
        4, last(Sbml.read(folder.resolve("m.xml"), Set.of("n")).with("n", 2), "X", 1), 1e-9);
  }

  @Test
  void localParametersStayApart() throws IOException {
    String local =
        "<listOfLocalParameters><localParameter id='%s' value='%d'/></listOfLocalParameters>";
    String first =
        decay("reversible='false'", math("<ci>in_k</ci>") + local.formatted("in_k", 1))
            .replace("</listOfReactions>", "");
    String second =
        decay("reversible='false'", math("<ci>k</ci>") + local.formatted("k", 5))
            .replace("<listOfReactions><reaction id='go'", "<reaction id='go_in'");
    assertEquals(3, last(model(X + first + second), "X", 0.5), 1e-9);
  }

  @Test
  void concentrationFillsTheSizeAtItsExecution() throws IOException {
    String trigger = "initialValue='false' persistent='true'";
    String priority = "<priority>" + math(apply("minus", "<cn>%d</cn>")) + "</priority>";
    assertEquals(
        20,
        last(
            model(
                X
                    + "<listOfEvents>"
                    + event(trigger, "<true/>", priority.formatted(2), "X", "<cn>5</cn>")
                    + event(trigger, "<true/>", priority.formatted(1), "compartment", "<cn>4</cn>")
                    + "</listOfEvents>"),
            "X",
            1));
  }

  @Test
  void roundTripKeepsInitialValuesAndTheOrderOfDecimalTimes() throws IOException {
    Model back =
        document(
            Sbml.write(
                Model.parse(
                    """
        compartment X = 2, Y, Z, W
        parameter N = initial(X)
        -> Y @ N + initial(X)
        every 0.1: Z = Z + 1
        at 0.3: W = Z
        """)));
    assertEquals(8, last(back.with("X", 4), "Y", 1), 1e-9);
    assertEquals(List.of(10.0, 3.0), List.of(last(back, "Z", 1), last(back, "W", 1)));
  }

  @Test
  void periodThatChangesIsNotWritten() {
    Model model = Model.parse("compartment Y\nparameter d = 10\nat 15: d = 1\nevery d: Y = Y + 1");
    assertTrue(
        assertThrows(ModelException.class, () -> Sbml.write(model))
            .getMessage()
            .contains("'every'"));
  }

  @Test
  void roundTripKeepsNamesRecordsDelaysAndTheOneTimeOfAnAt() throws IOException {
    Model back =
        document(
            Sbml.write(
                Model.parse(
                    """
   dimension age = `0-4`, `5+`
   compartment β = 1, S[age] = 2
   stages S = 2
   parameter beta = 1, T = 3, k = 0
   loss: S[age] -> @ beta * S[age]
   at T: k = k + 1
   at 5: T = 8
   when t > 1, after 8: k = 10 * k
   record loss, β, S[`5+`]
   """)));
    assertEquals(List.of("loss", "β", "S[5+]"), back.recorded());
    assertEquals(1, last(back.with("beta", 0.2), "β", 1));
    assertEquals(List.of(1.0, 10.0), List.of(last(back, "k", 8.5), last(back, "k", 9.5)));
  }
}

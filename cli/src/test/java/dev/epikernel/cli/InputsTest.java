package dev.epikernel.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files that a command reads, and the names that it takes from them. */
class InputsTest {
  @TempDir Path folder;

  private String file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text).toString();
  }

  private static Invocation call(String... arguments) {
    return Invocation.of(false, arguments);
  }

  @Test
  void noOutputReplacesAnInput() throws IOException {
    Map<String, String> texts =
        Map.of(
            "m.epi",
            "dimension a = x, y\ncompartment I[a] = \"t.xml\"\nparameter g = 1\nuntil 1\nI[a] -> @ g * I[a]\n",
            "t.xml",
            "1\n2\n",
            "s.csv",
            "g\n1\n2\n");
    for (Map.Entry<String, String> entry : texts.entrySet()) {
      file(entry.getKey(), entry.getValue());
    }
    String model = folder.resolve("m.epi").toString();
    for (String name : texts.keySet()) {
      call(
              "run",
              model,
              "--sweep",
              folder.resolve("s.csv").toString(),
              "--out",
              folder.resolve(".").resolve(name).toString())
          .assertFails(2, "would overwrite the input");
    }
    call("validate", model, "--report", model).assertFails(2, "would overwrite the input");
    call("convert", model, folder.resolve("t.xml").toString())
        .assertFails(2, "would overwrite the input");
    String sbml = folder.resolve("m.xml").toString();
    assertEquals(0, call("convert", model, sbml).status());
    call("run", sbml, "--out", sbml).assertFails(2, "would overwrite the input");
    for (Map.Entry<String, String> entry : texts.entrySet()) {
      assertEquals(entry.getValue(), Files.readString(folder.resolve(entry.getKey())));
    }
  }

  @Test
  void collidingColumnsAreRenamed() throws IOException {
    assertEquals(
        "I_swept,replicate,time,S,I,R",
        Invocation.of("run sir --sweep I=1,2 --output paths --replicates 1 --until 1")
            .lines()
            .get(0));
    String model =
        file(
            "m.epi",
            "compartment time = 1, time_recorded\ninfected time\nparameter peak = 1\nuntil 1\ntime -> @ peak * time\n");
    assertEquals(
        "peak,replicate,time,time_recorded_recorded,time_recorded",
        call("run", model, "--sweep", "peak=1,2", "--method", "rk4").lines().get(0));
    assertEquals(
        "peak_swept,replicate,extinction_time,peak,peak_time,infections,time,time_recorded",
        call("run", model, "--sweep", "peak=1,2", "--method", "rk4", "--output", "outcomes")
            .lines()
            .get(0));
  }

  @Test
  void labelsWorkInOptionsAndThroughSbml() throws IOException {
    String model =
        file(
            "m.epi",
            "dimension a = `[0,5)`, `>=65`, `Jawa \"Barat\"`\ncompartment I[a] = a\nparameter g[a] = 1\nuntil 1\nI[a] -> @ g[a] * I[a]\n");
    assertEquals(
        List.of("g[>=65],replicate,time,\"I[`[0,5)`]\",I[>=65]", "2,0,0,1,9"),
        call(
                "run",
                model,
                "--method",
                "rk4",
                "--set",
                "I[`>=65`]=9",
                "--sweep",
                "g[>=65]=2,3",
                "--infected",
                "I[`[0,5)`],I[>=65]",
                "--record",
                "I[`[0,5)`],I[>=65]")
            .lines()
            .subList(0, 2));
    String sbml = folder.resolve("m.xml").toString();
    String back = folder.resolve("back.epi").toString();
    assertEquals(0, call("convert", model, sbml).status());
    assertEquals(0, call("convert", sbml, back).status());
    assertEquals(
        call("run", model, "--method", "rk4", "--step", "0.1", "--every", "1").lines().get(2),
        call("run", back, "--method", "rk4", "--step", "0.1", "--every", "1").lines().get(2));
  }

  @Test
  void commandsPrintTheModelsWarnings() throws IOException {
    String model = file("m.epi", "compartment I = 1\ninfected I\nuntil 1\nI -> @ I\nat 5: I = 2\n");
    for (Invocation call :
        List.of(
            call("run", model),
            call("analyze", model),
            call("convert", model, folder.resolve("m.xml").toString()))) {
      assertTrue(call.err().contains("warning: 'at 5' is past the horizon"), call.err());
    }
    assertFalse(call("run", model, "--until", "6").err().contains("horizon"));
    call("run", model, "--until", "2020-03-23").assertFails(2, "'2020-03-23' is a date");
  }
}

package dev.epikernel.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Model;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Models that are easy to get wrong, against values worked out by hand. */
class AwkwardModelsTest {
  private static final String SIR = "compartment S=999,I=1,R; infected I; I->R @ 0.1*I; ";

  private static Analysis of(String statements) {
    return Analysis.of(Model.parse(statements.replace(';', '\n')));
  }

  private static void assertRefused(String reason, Executable figure) {
    String message = assertThrows(UndefinedException.class, figure).getMessage();
    assertTrue(message.contains(reason), message);
  }

  private static void assertNoted(String note, Analysis analysis) {
    assertTrue(analysis.notes().toString().contains(note), analysis.notes()::toString);
  }

  /** Kendall's J / (1 + J), where J is the integral of 0.1 exp(0.1 t - births up to t). */
  private static double kendall(DoubleUnaryOperator births) {
    double sum =
        IntStream.range(0, 400_000)
            .mapToDouble(k -> (k + 0.5) / 1000)
            .map(t -> 1e-4 * Math.exp(0.1 * t - births.applyAsDouble(t)))
            .sum();
    return sum / (1 + sum);
  }

  @Test
  void slowFlowsLeaveTheStartItsOwnFigures() {
    for (String flow : List.of("compartment V; S->V @ 0.001*S", "S-> @ 0.001*S")) {
      Analysis analysis = of(SIR + "S->I @ 0.3*S*I/1000;" + flow);
      assertEquals(0.2, analysis.initialGrowthRate(), 1e-12);
      assertEquals(
          kendall(t -> -300 * Math.expm1(-0.001 * t)), analysis.extinctionFromInitialState(), 1e-7);
      assertEquals(flow.contains("V") ? 0 : 3, analysis.r0(), 1e-9);
      assertNoted("start", analysis);
    }
    Analysis waning =
        of(
            "compartment S=199,I=1,R=800; infected I; S->I @ 0.3*S*I/1000; I->R @ 0.1*I; R->S @ 0.02*R");
    assertEquals(-0.04, waning.initialGrowthRate(), 1e-12);
    assertEquals(
        kendall(t -> 0.3 * t + 12 * Math.expm1(-0.02 * t)),
        waning.extinctionFromInitialState(),
        1e-7);
  }

  @Test
  void unlistedCarriersAreFound() {
    Analysis water =
        of(
            "compartment S=9999,I=1,R,W; infected I; S->I @ 0.00001*S*W; I->R @ 0.25*I; ->W @ 0.5*I; W-> @ 0.1*W");
    assertEquals(0.0608495, water.growthRate(), 1e-7);
    assertEquals(2.0 / 3, water.extinctionFromInitialState(), 1e-12);
    assertNoted("W carries", water);
    assertEquals(3, of(SIR + "compartment E; S->E @ 0.3*S*I/1000; E->I @ E; R->S @ R").r0(), 1e-9);
    assertEquals(
        Math.sqrt(4.5),
        of("compartment H=99,X=1,V=990,Y=10; infected X; H->X @ 0.15*H*Y/(H+X); X->H @ 0.1*X; V->Y @ 0.06*V*X/(H+X); Y->V @ 0.2*Y")
            .r0(),
        1e-12);
  }

  @ParameterizedTest
  @ValueSource(strings = {"N[g]", "(S[g]+I[g])"})
  void emptyGroupChangesNoVerdict(String size) {
    List<Equilibrium> found =
        of("dimension g=a,b; parameter N[g]=[1000,0]; compartment S[g]=N[g],I[g]; infected I; I[g]->S[g] @ 0.1*I[g]; S[g]->I[g] @ 0.3*S[g]*I[g]/"
                + size)
            .equilibria();
    assertEquals(List.of(false, true), found.stream().map(Equilibrium::stable).toList());
    assertEquals(0.2, found.get(0).eigenvalues().get(0).real(), 1e-12);
    assertEquals(2000.0 / 3, found.get(1).state().get("I[a]"), 1e-7);
  }

  @Test
  void growthAndImportsLeaveAnR0() {
    String growing =
        SIR
            + "let N=S+I+R; ->S @ 0.0001*N; S->I @ 0.3*S*I/N; S-> @ 0.00004*S; I-> @ 0.00004*I; R-> @ 0.00004*R;";
    assertEquals(0.3 / 0.10004, of(growing).r0(), 1e-12);
    assertEquals(0.10004 / 0.3, of(growing).extinctionFromInitialState(), 1e-7);
    for (String imports : List.of("->I @ 0.01", "S->I @ 1e-5*S", "->I @ 1e-5*(S+R)")) {
      Analysis analysis = of(SIR + "S->I @ 0.3*S*I/1000;" + imports);
      assertEquals(3, analysis.r0(), 1e-12, imports);
      assertNoted("without imports", analysis);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "S<->I @ 0.4*S*I/500-0.25*I",
        "I<->S @ I*(0.25-0.4*S/500)",
        "S<->I @ 0.5*S*I/500-0.25*I; I->S @ 0.1*I"
      })
  void netRateHasAGrowthRateOnly(String transitions) {
    Analysis analysis = of("compartment S=495,I=5; infected I;" + transitions);
    assertEquals(0.15, analysis.growthRate(), 1e-12);
    assertRefused("net rate", analysis::r0);
    assertRefused("net rate", analysis::extinctionFromInitialState);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "if(I>0,0.3*S*I/1000,0)",
        "if(I>=1,0.3*S*I/1000,0)",
        "if(I==0,0,0.3*S*I/1000)",
        "if(I>1e-9,0.3*S*I/1000,0)",
        "0.3*S*floor(I)/1000",
        "0.3*S*I/1000*I/max(I,1)",
        "0.3*S*I/1000*I/max(1e-9,I)",
        "0.3*S*(1-1/(1+I/1000))",
        "0.3*S/(1+1000/I)",
        "0.3*S*(1-exp(-I/1000))"
      })
  void guardsAndDivisors(String rate) {
    Analysis analysis = of(SIR + "S->I @ " + rate);
    assertEquals(3, analysis.r0(), 1e-12);
    assertEquals(3, analysis.effectiveReproductionNumber(), 0.01);
    assertEquals(1.0 / 3, analysis.extinctionFromInitialState(), 1e-12);
    assertFalse(analysis.equilibria().get(0).stable());
  }

  @Test
  void doseResponse() {
    Analysis analysis =
        of(
            "compartment S=9999,I=1,R,W; infected I,W; S->I @ 0.5*S*(1-1/(1+W/10000)^0.25); I->R @ 0.2*I; ->W @ I; W-> @ 0.25*W");
    assertEquals(Math.sqrt(2.5), analysis.r0(), 1e-12);
    assertEquals(0.129436, analysis.growthRate(), 1e-6);
    assertEquals(0.5, analysis.extinctionFromInitialState(), 1e-12);
  }

  @Test
  void thresholdsAreFoundAndPossible() {
    for (double beta : new double[] {1.5, 1000}) {
      assertEquals(
          1 - Math.sqrt(0.1 / beta),
          of(SIR + "parameter p=0.35; S->I @ " + beta + "*(1-p)^2*S*I/1000").threshold("p"),
          1e-9);
    }
    assertEquals(0.99, of(SIR + "parameter p=0.35; S->I @ 10*(1-p)*S*I/1000").threshold("p"), 1e-9);
    assertRefused(
        "negative",
        () ->
            of("parameter p=0.3; compartment S=1000*(1-p),V=1000*p,I=1; infected I; S->I @ 3e-4*S*I; V->I @ 1.5e-4*V*I; I-> @ 0.1*I")
                .threshold("p"));
  }

  @Test
  void contradictionsAreReported() {
    assertRefused(
        "contradict",
        of("compartment S=900,I=100; infected I; S->I @ 1e-5*S*I^2; I-> @ 0.1*I")
            ::extinctionFromInitialState);
    assertRefused(
        "contradict",
        of(
                "parameter k=-3; compartment E=1,I=4; infected E,I; E->I @ E; I->E @ I; ->I @ I; I-> @ (I+k*E)*1")
            ::r0);
    Analysis indicator = of(SIR + "S->I @ min(I,1)*0.3*S*I/1000");
    assertRefused("contradict", indicator::r0);
    assertRefused("contradict", indicator::growthRate);
    assertRefused("contradict", indicator::branching);
    assertRefused("contradict", of(SIR + "S->I @ 0.1*floor(3*S*I/1000.5)")::r0);
  }

  @Test
  void differenceInsideAProductIsANetRate() {
    for (String model :
        List.of(
            "compartment S=495,I=5; S->I @ I*(0.4*S/500-0.25)",
            "compartment S=495,I=5; let f=0.4*S*I/500-0.25*I; S->I @ f",
            "compartment I=5; ->I @ 0.15*I*(1-I/500)",
            "parameter b=0.4,g=0.25; compartment I=5; ->I @ (b-g)*I")) {
      Analysis analysis = of(model + "; infected I");
      assertEquals(0.15, analysis.growthRate(), 1e-12, model);
      assertRefused("net rate", analysis::r0);
      assertRefused("net rate", analysis::extinctionFromInitialState);
    }
    assertRefused(
        "net rate",
        of("compartment E=1,I=4; infected E,I; E->I @ E; I->E @ I; ->I @ I; I-> @ (I-3*E)*1")::r0);
    assertEquals(3, of(SIR + "S->I @ 0.3*(S-1)*I/999").r0(), 1e-12);
    assertEquals(3, of(SIR + "S->I @ 0.3*(1-I/3)*S*I/1000").r0(), 1e-12);
    assertEquals(
        0, of("compartment S=9,I=1; infected I; S->I @ (10-I)*I").extinctionFromInitialState());
  }

  @Test
  void birthsInProportionLeaveAnEmptyGroupEmpty() {
    List<Equilibrium> found =
        of("dimension g=a,b; parameter N[g]=[1000,0]; compartment S[g]=N[g],I[g]; infected I; let T[g]=S[g]+I[g]; ->S[g] @ 0.1*T[g]; S[g]->I[g] @ 0.3*S[g]*I[g]/T[g]; S[g]-> @ 0.1*S[g]; I[g]-> @ 0.1*I[g]")
            .equilibria();
    assertEquals(List.of(1, 1), found.stream().map(each -> each.eigenvalues().size()).toList());
    assertEquals(0.2, found.get(0).eigenvalues().get(0).real(), 1e-12);
    assertEquals(-0.2, found.get(1).eigenvalues().get(0).real(), 1e-9);
  }

  @Test
  void stabilityIsNoVerdictWithoutEigenvaluesThatDecideIt() {
    assertRefused(
        "no derivative",
        of(SIR + "S->I @ 0.3*S*I/(S+I+R); S-> @ 0.01*S; I-> @ 0.01*I; R-> @ 0.01*R")::equilibria);
    assertRefused("no derivative", of(SIR + "S->I @ 0.3*S*I^0.97/1000")::equilibria);
    assertFalse(of(SIR + "S->I @ 0.125*S*I/1250").equilibria().get(0).isDecided());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      S=9999,I=1,R,Beds=50,H; I->R @ 0.1*I; I+Beds->H @ 0.01*I*Beds; H->R+Beds @ 0.1*H | 0.5
      S=9999,I=1,R,P=50; I->R @ 0.1*I; I->P @ 0.002*I*P | 1.5
      S=4000,I=10,R=5990,C; I->R+C @ 0.1*I | 3
      S=9999,I=1,R,C=5000; I->R @ 0.08*I; I->R+C @ 0.02*I | 3
      S=3999,I=1,V=6000; V->I @ 0.06*V*I/1e4; I->S @ 0.1*I | 1.56
      S=2999,I=1,R=1000,V=6000; V->I @ 0.06*V*I/1e4; I->R @ 0.1*I; R->S @ 0.01*R | 1.56
      S=3999,I=1,L=6000; L->I @ 0.06*L*I/1e4; I->S @ 0.04*I; I->L @ 0.06*I | 1.56
      S=980,I=200,L=8820,R; L->I @ 0.03*L*I/1e4; I->R @ 0.1*I | 0.57
      S=1999,I=1,R=8000; R->I @ 0.06*R*I/1e4; I->R @ 0.1*I | 3
      S=4000,I=10,C=6000,R=5990; I->R @ 0.1*I; S->I+C @ 0*S | 3
      S=4000,I=10,R=5990,J,Q; infected J; I->R @ 0.1*I; R->J @ 0.06*R*(I+J)/1e4; J->Q @ 0.1*J | 3
      S=4000,I=10,R=5990,J; infected J; I->R @ 0.1*I; R->J @ 0.06*R*(I+J)/1e4; J->R @ 0.1*J; R->S @ 0*R | 3
      """)
  void onlyTheRecoveredReturnToTheSusceptible(String statements, double r0) {
    assertEquals(
        r0, of("infected I; compartment " + statements + "; S->I @ 0.3*S*I/1e4").r0(), 1e-12);
  }

  @Test
  void groupsThatShareTheirRecoveredGetThemInProportion() {
    String young = "Sy->Iy @ 0.5*Sy*(Iy+Io)/1e4; Iy->R @ 0.1*Iy;";
    String old = "So->Io @ 0.1*So*(Iy+Io)/1e4; Io->R @ 0.1*Io;";
    for (String flows : List.of(young + old, old + young)) {
      Analysis analysis = of("compartment Sy=1000,So=4000,Iy,Io,R=5000; infected Iy,Io;" + flows);
      assertEquals(5 * 0.2 + 0.8, analysis.r0(), 1e-12);
      assertNoted("immune (R)", analysis);
    }
  }

  @Test
  void saturatedTreatmentHasNoExtinctionByBranching() {
    String start =
        "compartment S=9999,I=n,R; infected I; S->I @ 0.3*S*I/10000; I->R @ 0.1*I; parameter n=";
    for (String rest :
        List.of(
            "1; I->R @ 0.4*I/(1+I)",
            "5; I->R @ 0.4*I/(1+0.2*I)",
            "20; I->R @ min(0.4*I,5)",
            "1; I->R @ 0.1*I/(1+I)")) {
      assertRefused("independently", of(start + rest)::extinctionFromInitialState);
    }
    // Too far off for chance to reach.
    assertEquals(1, of(start + "1; I->R @ min(0.4*I,50)").extinctionFromInitialState());
  }

  @Test
  void lessThanOneInfectedIsAShare() {
    assertRefused(
        "proportions",
        of("compartment S=99.9,I=0.1; infected I; S->I @ 0.003*S*I; I-> @ 0.1*I")
            ::extinctionFromInitialState);
  }

  @Test
  void proportionsHaveGuardsButNoExtinction() {
    String start = "compartment S=0.999,I=0.001; infected I; I-> @ 0.1*I; S->I @ ";
    assertEquals(3, of(start + "if(I>1e-6,0.3,0)*S*I").r0(), 1e-12);
    assertEquals(3, of(start + "if(I>0.5,0.05,0.3)*S*I").r0(), 1e-12);
    assertRefused("proportions", of(start + "0.3*S*I")::extinctionFromInitialState);
    assertEquals(1, of(start + "0.05*S*I").extinctionFromInitialState());
    // Vaccination stops the first before it has doubled, and the second only long after.
    assertEquals(
        1, of(start + "0.15*S*I; compartment V; S->V @ 0.2*S").extinctionFromInitialState());
    assertRefused(
        "proportions",
        of(start + "0.5*S*I; compartment V; S->V @ 0.02*S")::extinctionFromInitialState);
  }
}

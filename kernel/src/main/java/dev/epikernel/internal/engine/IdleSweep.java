package dev.epikernel.internal.engine;

import dev.epikernel.internal.spec.Definition;
import dev.epikernel.internal.spec.Evaluator;
import dev.epikernel.internal.spec.Names;
import dev.epikernel.model.Declaration;
import dev.epikernel.model.Expression;
import dev.epikernel.model.Intervention;
import dev.epikernel.model.Transition;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds swept parameters whose effect lies in the past of the state that a run goes on from. */
public final class IdleSweep {
  /** Conditions apply in some replicates and not in others, so several are looked at. */
  private static final int MOST_STATES = 16;

  private static final int MOST_WARNINGS = 3;

  private final Definition model;
  private final Snapshot state;
  private final BitSet swept;

  private IdleSweep(Definition model, Snapshot state, BitSet swept) {
    this.model = model;
    this.state = state;
    this.swept = swept;
  }

  /** A warning for each such parameter, among those that a sweep names. */
  public static List<String> warnings(
      Definition model, Names names, List<String> sweep, List<Snapshot> states) {
    BitSet swept = new BitSet();
    sweep.forEach(name -> IntStream.of(names.inputs(name)).forEach(swept::set));
    return states.stream()
        .limit(MOST_STATES)
        .map(state -> new IdleSweep(model, state, swept))
        .flatMap(own -> sweep.stream().flatMap(name -> own.warning(name, names.inputs(name))))
        .distinct()
        .limit(MOST_WARNINGS)
        .toList();
  }

  private Stream<String> warning(String name, int[] inputs) {
    String past = "before t = " + model.origin().describe(state.time);
    BitSet live = read(stillToCome(), parameter -> !isFixed(parameter) && !swept.get(parameter));
    for (int fixed : live.stream().filter(this::isFixed).toArray()) {
      BitSet sources = read(List.of(new Expression.Parameter(fixed)), parameter -> true);
      if (IntStream.of(inputs).anyMatch(sources::get)) {
        return Stream.of(
            "an intervention set '"
                + model.parameters().name(fixed)
                + "' "
                + past
                + ", so it no longer follows the swept '"
                + name
                + "'; sweep it itself");
      }
    }
    return IntStream.of(inputs).anyMatch(live::get)
        ? Stream.empty()
        : Stream.of("the swept '" + name + "' acts only " + past + ", so it changes nothing");
  }

  /** Whether a parameter keeps the value that an intervention gave it. */
  private boolean isFixed(int parameter) {
    return !Double.isNaN(state.changed[parameter]) && !swept.get(parameter);
  }

  private List<Expression> stillToCome() {
    double[] overrides = new double[model.inputCount()];

    state.fill(overrides, input -> false);
    Evaluator values = Evaluator.ofParameters(model, overrides);
    List<Expression> found = new ArrayList<>();
    model.flat().transitions().stream().map(Transition::rate).forEach(found::add);
    model.flat().lets().stream().map(Declaration::value).forEach(found::add);
    for (Intervention rule : model.interventions()) {
      if (!(rule.trigger() instanceof Intervention.At at)
          || values.value(at.expression()) > state.time) {
        found.add(rule.trigger().expression());
        if (rule.trigger() instanceof Intervention.Every every) {
          found.add(every.period());
        } else if (rule.trigger() instanceof Intervention.After after) {
          found.add(after.delay());
        }
        rule.actions().stream().flatMap(IdleSweep::amount).forEach(found::add);
      }
    }
    return found;
  }

  private static Stream<Expression> amount(Intervention.Action action) {
    return Stream.ofNullable(
        action instanceof Intervention.SetParameter set
            ? set.value()
            : action instanceof Intervention.SetCount count
                ? count.value()
                : action instanceof Intervention.Move move ? move.share() : null);
  }

  /** The parameters that expressions read, also through those that follow their own. */
  private BitSet read(List<Expression> expressions, IntPredicate follows) {
    BitSet seen = new BitSet();
    for (Deque<Expression> parts = new ArrayDeque<>(expressions); !parts.isEmpty(); ) {
      Expression part = parts.pop();
      parts.addAll(part.operands());
      if (part instanceof Expression.Parameter used && !seen.get(used.index())) {
        seen.set(used.index());
        if (follows.test(used.index())) {
          parts.add(model.flat().parameters().get(used.index()).value());
        }
      }
    }
    return seen;
  }
}

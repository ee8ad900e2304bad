package dev.epikernel.internal.bounds;

import dev.epikernel.internal.columns.SparseMatrix;
import dev.epikernel.internal.lanes.ReplicateStream;
import dev.epikernel.internal.spec.EquationSystem;
import dev.epikernel.internal.spec.Equations;
import dev.epikernel.internal.spec.Formula;
import dev.epikernel.internal.state.Frame;
import dev.epikernel.model.Operator;
import dev.epikernel.model.Transition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.agrona.collections.Int2ObjectHashMap;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.Long2LongHashMap;

/** Writes a looped system's rates and conditions out as the nodes of a {@link RateGraph}. */
final class RateNodes {
  private static final int LONGEST_SHORT_SUM = 4;
  private static final int LONGEST_PRODUCT = 8;

  /** An event updates every total of the counts that it changes, so each is in only this many. */
  private static final int MOST_TOTALS = 12;

  final List<RateGraph.Kind> kinds = new ArrayList<>();
  final List<Operator> operators = new ArrayList<>();
  final DoubleStream.Builder constants = DoubleStream.builder();
  final SparseMatrix.Builder inputs = new SparseMatrix.Builder();

  /** A rate's inputs, gathered before its node is made. */
  private static final class Factors {
    final IntArrayList above = new IntArrayList();
    final IntArrayList below = new IntArrayList();
    int coefficient;
    int visited;
  }

  private final Equations lets;
  private final int time;
  private final int[] letNodes;
  private final int[] totalsOfCount;
  private final BitSet moving = new BitSet();
  private final Long2LongHashMap numbers = new Long2LongHashMap(-1);
  private final Long2LongHashMap operations = new Long2LongHashMap(-1);
  private final Map<IntArrayList, Integer> totals = new HashMap<>();

  /** The counts of each total; one that is subtracted stands as its complement. */
  private final Int2ObjectHashMap<IntArrayList> terms = new Int2ObjectHashMap<>();

  final int one;

  RateNodes(Frame frame) {
    EquationSystem system = frame.system();
    lets = system.lets();
    letNodes = new int[lets.size()];
    Arrays.fill(letNodes, -1);
    time = frame.state().size();
    totalsOfCount = new int[time];
    for (int node = 0; node <= time + frame.parameters().size(); node++) {
      add(
          node < time
              ? RateGraph.Kind.COUNT
              : node == time ? RateGraph.Kind.TIME : RateGraph.Kind.PARAMETER,
          null,
          0);
    }
    moving.set(0, time + 1);
    one = number(1);
    Factors[] rates = new Factors[system.rates().size()];
    for (int j = 0; j < rates.length; j++) {
      rates[j] = new Factors();
      rates[j].coefficient = one;
      gather(system.rates().formulaOf(j), system.rates().rowOf(j), rates[j]);
    }
    int[] conditions = new int[system.conditions().size()];
    Arrays.setAll(
        conditions, i -> node(system.conditions().formulaOf(i), system.conditions().rowOf(i)));
    for (int j = 0; j < rates.length; j++) {
      addRate(rates[j], frame.model().flow(j).sources());
    }
    for (int condition : conditions) {
      inputs.add(condition, 1);
      add(RateGraph.Kind.CONDITION, null, 0);
    }
  }

  private int add(RateGraph.Kind kind, Operator operator, double constant) {
    kinds.add(kind);
    operators.add(operator);
    constants.add(constant);
    inputs.endRow();
    return kinds.size() - 1;
  }

  private void addRate(Factors rate, List<Transition.Part> sources) {
    for (Transition.Part source : sources) {
      if (source.count() > 1 || !rate.above.containsInt(source.compartment())) {
        inputs.add(source.compartment(), source.count());
      }
    }
    inputs.add(rate.coefficient, RateGraph.FACTOR);
    for (int i = 0; i < rate.above.size(); i++) {
      inputs.add(rate.above.getInt(i), RateGraph.FACTOR);
    }
    for (int i = 0; i < rate.below.size(); i++) {
      inputs.add(rate.below.getInt(i), RateGraph.DIVISOR);
    }
    add(RateGraph.Kind.RATE, null, 0);
  }

  /** Only the outermost product is regrouped: under a comparison a last bit could matter. */
  private void gather(Formula formula, int row, Factors rate) {
    boolean opens = ++rate.visited < 2 * LONGEST_PRODUCT;
    if (opens
        && formula instanceof Formula.Let let
        && isProduct(lets.formulaOf(let.positions().at(row)))) {
      gather(lets.formulaOf(let.positions().at(row)), lets.rowOf(let.positions().at(row)), rate);
    } else if (opens && isProduct(formula)) {
      gather(formula.operands().get(0), row, rate);
      if (((Formula.Apply) formula).operator() == Operator.MULTIPLY) {
        gather(formula.operands().get(1), row, rate);
      } else {
        take(node(formula.operands().get(1), row), Operator.DIVIDE, rate);
      }
    } else {
      take(node(formula, row), Operator.MULTIPLY, rate);
    }
  }

  private void take(int node, Operator operator, Factors rate) {
    if (moving.get(node)) {
      (operator == Operator.MULTIPLY ? rate.above : rate.below).addInt(node);
    } else {
      rate.coefficient =
          operator == Operator.MULTIPLY && rate.coefficient == one
              ? node
              : operation(operator, rate.coefficient, node);
    }
  }

  private static boolean isProduct(Formula formula) {
    return formula instanceof Formula.Apply apply
        && (apply.operator() == Operator.MULTIPLY || apply.operator() == Operator.DIVIDE);
  }

  private int node(Formula formula, int row) {
    if (formula instanceof Formula.Constant constant) {
      return number(constant.values().at(row));
    }
    if (formula instanceof Formula.Reference leaf) {
      int position = leaf.positions().at(row);
      return leaf instanceof Formula.Count
          ? position
          : leaf instanceof Formula.Let ? let(position) : time + 1 + position;
    }
    if (formula instanceof Formula.WeightedSum sum) {
      int start = sum.matrix().start(row);
      int[] nodes = new int[sum.matrix().end(row) - start];
      double[] weights = new double[nodes.length];
      for (int i = 0; i < nodes.length; i++) {
        int column = sum.matrix().column(start + i);
        nodes[i] = column < sum.compartments() ? column : let(column - sum.compartments());
        weights[i] = sum.matrix().weight(start + i);
      }
      return sum(nodes, weights);
    }
    int[] nodes = new int[formula.operands().size()];
    double[] signs = new double[nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      Formula operand = formula.operands().get(i);
      boolean subtracted =
          formula instanceof Formula.Sum
              && operand instanceof Formula.Apply sign
              && sign.operator() == Operator.NEGATE;
      nodes[i] = node(subtracted ? operand.operands().get(0) : operand, row);
      signs[i] = subtracted ? -1 : 1;
    }
    return formula instanceof Formula.Apply apply
        ? operation(apply.operator(), nodes)
        : formula instanceof Formula.Sum ? sum(nodes, signs) : time;
  }

  private int let(int position) {
    if (letNodes[position] < 0) {
      letNodes[position] = node(lets.formulaOf(position), lets.rowOf(position));
    }
    return letNodes[position];
  }

  private int number(double value) {
    long key = ReplicateStream.mix(Double.doubleToLongBits(value));
    if (!numbers.containsKey(key)) {
      numbers.put(key, add(RateGraph.Kind.CONSTANT, null, value));
    }
    return (int) numbers.get(key);
  }

  @SuppressWarnings("EnumOrdinal") // The number only tells operations apart.
  private int operation(Operator operator, int... operands) {
    long key =
        ReplicateStream.mix(
            ((long) operator.ordinal() << 58)
                | ((long) operands[0] << 29)
                | operands[operands.length - 1]);
    if (operands.length > 2 || !operations.containsKey(key)) {
      for (int operand : operands) {
        input(operand, 1);
      }
      operations.put(key, add(RateGraph.Kind.OPERATION, operator, 0));
    }
    return (int) operations.get(key);
  }

  private void input(int node, double weight) {
    inputs.add(node, weight);
    if (moving.get(node)) {
      moving.set(kinds.size());
    }
  }

  private int sum(int[] nodes, double[] weights) {
    IntArrayList counts = new IntArrayList();
    for (int i = 0; i < nodes.length; i++) {
      if (Math.abs(weights[i]) != 1 || !kinds.get(nodes[i]).hasBox() || counts.size() > time) {
        return plainSum(nodes, weights);
      }
      IntArrayList own = terms.get(nodes[i]);
      for (int k = 0; k < (own == null ? 1 : own.size()); k++) {
        int term = own == null ? nodes[i] : own.getInt(k);
        counts.addInt(weights[i] > 0 ? term : ~term);
      }
    }
    if (!totals.containsKey(counts)) {
      if (counts
          .intStream()
          .anyMatch(term -> totalsOfCount[Math.max(term, ~term)] >= MOST_TOTALS)) {
        return plainSum(nodes, weights);
      }
      counts.forEachInt(
          term -> {
            totalsOfCount[Math.max(term, ~term)]++;
            input(Math.max(term, ~term), term < 0 ? -1 : 1);
          });
      terms.put(kinds.size(), counts);
      totals.put(counts, add(RateGraph.Kind.TOTAL, null, 0));
    }
    return totals.get(counts);
  }

  private int plainSum(int[] nodes, double[] weights) {
    for (int i = 0; i < nodes.length; i++) {
      input(nodes[i], weights[i]);
    }
    return add(
        nodes.length > LONGEST_SHORT_SUM && moving.get(kinds.size())
            ? RateGraph.Kind.LONG_SUM
            : RateGraph.Kind.SUM,
        null,
        0);
  }
}

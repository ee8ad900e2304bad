package dev.epikernel;

import dev.epikernel.internal.ensemble.ParameterSets;
import dev.epikernel.internal.text.Numbers;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Parameter sets: values for some of a model's parameters or initial counts. Ranges and grids are
 * worked out as they are needed, so their size costs no memory. Immutable.
 *
 * <p>By default all sets of a run use the same random streams; see {@link Streams}.
 */
public final class Sweep implements Serializable {
  private static final long serialVersionUID = 1;

  private static final long MOST_SETS = 1L << 40;
  private static final int MOST_PROBES = 64;

  /** One direction of the grid. Without a table it is an even range. */
  private static final class Axis implements Serializable {
    private static final long serialVersionUID = 1;

    final int width;
    final int size;
    final double[] table;
    final double from;
    final double to;

    Axis(int width, int size, double[] table, double from, double to) {
      this.width = width;
      this.size = size;
      this.table = table;
      this.from = from;
      this.to = to;
    }

    double value(int row, int column) {
      if (table.length > 0) {
        return table[row * width + column];
      }
      if (row == 0 || row == size - 1) {
        return row == 0 ? from : to;
      }
      // A value within rounding of a short decimal is that decimal, so 0.1 to 0.5 passes 0.3.
      double value = from + (to - from) * row / (size - 1);
      double decimal = Math.rint(value * 1e12) / 1e12;
      return Math.abs(decimal - value) <= 2 * Math.ulp(Math.max(Math.abs(from), Math.abs(to)))
          ? decimal + 0.0
          : value;
    }

    /** The rows in which some column is least or greatest. */
    int[] extremes() {
      if (table.length == 0) {
        return new int[] {0, size - 1};
      }
      int[] rows = new int[2 * width];
      for (int row = 0; row < size; row++) {
        for (int column = 0; column < width; column++) {
          rows[2 * column] =
              value(row, column) < value(rows[2 * column], column) ? row : rows[2 * column];
          rows[2 * column + 1] =
              value(row, column) > value(rows[2 * column + 1], column) ? row : rows[2 * column + 1];
        }
      }
      return rows;
    }
  }

  /** The one parameter set that changes nothing. */
  static final Sweep NONE = new Sweep(List.of(), List.of());

  private final List<String> names;
  private final List<Axis> axes;
  private final long size;

  /** A column of texts, each of which names so many sets in a row. */
  private record Labels(String name, List<String> texts, long repeats) implements Serializable {}

  private final List<Labels> labels;

  private Sweep(List<String> names, List<Axis> axes) {
    this(names, axes, List.of());
  }

  private Sweep(List<String> names, List<Axis> axes, List<Labels> labels) {
    this.labels = labels;
    this.names = List.copyOf(names);
    this.axes = axes;
    if (axes.stream().mapToDouble(axis -> axis.size).reduce(1, (a, b) -> a * b) > MOST_SETS) {
      throw new ModelException("the sweep has more than the limit of 2^40 parameter sets");
    }
    size = axes.stream().mapToLong(axis -> axis.size).reduce(1, (a, b) -> a * b);
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!seen.add(name)) {
        throw new ModelException("'" + name + "' is swept twice");
      }
    }
  }

  /**
   * {@code count} evenly spaced values, of which the first is {@code from} and the last {@code to}.
   */
  public static Sweep range(String name, double from, double to, int count) {
    checkFinite(name, from);
    checkFinite(name, to - from);
    return new Sweep(
        List.of(name),
        List.of(
            new Axis(
                1, Settings.atLeastOne("the number of values", count), new double[0], from, to)));
  }

  /** The given values of one name. */
  public static Sweep of(String name, double... values) {
    return flat(List.of(name), values.clone());
  }

  /** One parameter set a row, with a value for each name. */
  public static Sweep table(List<String> names, double[][] rows) {
    for (int row = 0; row < rows.length; row++) {
      if (rows[row].length != names.size()) {
        throw new ModelException(
            "row "
                + row
                + " of the sweep has "
                + rows[row].length
                + " values for "
                + names.size()
                + " names");
      }
    }
    return flat(names, Stream.of(rows).flatMapToDouble(DoubleStream::of).toArray());
  }

  /**
   * Reads a CSV file with names in its header and one parameter set a row. Columns of text are its
   * labels.
   *
   * @throws ModelException with the file, line and cause of the first fault
   */
  public static Sweep read(Path file) {
    return new SweepFile(file).scenarios(Optional.empty());
  }

  /** The same for a model, by which ISO dates become times. */
  public static Sweep read(Path file, Model model) {
    return new SweepFile(file).scenarios(Optional.of(model));
  }

  /**
   * Reads a CSV file of draws, as samplers write it. Columns that are no parameter or count of the
   * model are passed over, with a note.
   */
  public static Sweep readDraws(Path file, Model model, Consumer<String> notes) {
    return new SweepFile(file).draws(model, notes);
  }

  /** This sweep with a text for each set, such as the names of scenarios. */
  public Sweep labelled(String name, List<String> texts) {
    if (texts.size() != size) {
      throw new ModelException(
          "the sweep has " + size + " sets, but there are " + texts.size() + " labels");
    }
    return new Sweep(
        names,
        axes,
        Stream.concat(labels.stream(), Stream.of(new Labels(name, List.copyOf(texts), 1)))
            .toList());
  }

  /** The names of the columns of texts. */
  public List<String> labelNames() {
    return labels.stream().map(Labels::name).toList();
  }

  /** The text, in a parameter set, of the name at a position in {@link #labelNames}. */
  public String label(long set, int name) {
    Labels own = labels.get(name);
    return own.texts()
        .get((int) (Objects.checkIndex(set, size) / own.repeats() % own.texts().size()));
  }

  private static Sweep flat(List<String> names, double[] values) {
    if (values.length == 0) {
      throw new ModelException("a sweep needs at least one value");
    }
    for (int i = 0; i < values.length; i++) {
      checkFinite(names.get(i % names.size()), values[i]);
    }
    return new Sweep(
        names, List.of(new Axis(names.size(), values.length / names.size(), values, 0, 0)));
  }

  private static void checkFinite(String name, double value) {
    if (!Double.isFinite(value)) {
      throw new ModelException("'" + name + "' must be swept over finite numbers, not " + value);
    }
  }

  /** The grid of every set of this sweep with every set of another, which changes faster. */
  public Sweep by(Sweep other) {
    return new Sweep(
        Stream.concat(names.stream(), other.names.stream()).toList(),
        Stream.concat(axes.stream(), other.axes.stream()).toList(),
        Stream.concat(
                labels.stream()
                    .map(own -> new Labels(own.name(), own.texts(), own.repeats() * other.size)),
                other.labels.stream())
            .toList());
  }

  /** The swept names. */
  public List<String> names() {
    return names;
  }

  /** The number of parameter sets. */
  public long size() {
    return size;
  }

  /** The value, in a parameter set, of the name at a position in {@link #names}. */
  public double value(long set, int name) {
    long rest = Objects.checkIndex(set, size);
    int firstName = names.size();
    for (int i = axes.size() - 1; i >= 0; i--) {
      Axis axis = axes.get(i);
      firstName -= axis.width;
      if (Objects.checkIndex(name, names.size()) >= firstName) {
        return axis.value((int) (rest % axis.size), name - firstName);
      }
      rest /= axis.size;
    }
    throw new IndexOutOfBoundsException(name);
  }

  /** These sets, on top of a model's own settings. */
  ParameterSets over(Model model) {
    int[][] inputs = names.stream().map(model.names::inputs).toArray(int[][]::new);
    BitSet swept = new BitSet();
    Stream.of(inputs).flatMapToInt(IntStream::of).forEach(swept::set);
    return new ParameterSets() {
      @Override
      public long size() {
        return size;
      }

      @Override
      public int inputs() {
        return model.overrides.length;
      }

      @Override
      public boolean sets(int input) {
        return swept.get(input);
      }

      @Override
      public void fill(long set, double[] overrides) {
        System.arraycopy(model.overrides, 0, overrides, 0, overrides.length);
        for (int i = 0; i < inputs.length; i++) {
          for (int input : inputs[i]) {
            overrides[input] = value(set, i);
          }
        }
      }

      @Override
      public String describe(long set) {
        return IntStream.range(0, inputs.length)
            .mapToObj(i -> names.get(i) + " = " + Numbers.brief(value(set, i)))
            .collect(Collectors.joining(", "));
      }

      @Override
      public LongStream extremes() {
        long[] sets = {0};
        for (Axis axis : axes) {
          int[] rows = IntStream.of(axis.extremes()).distinct().toArray();
          long[] all =
              LongStream.of(sets)
                  .flatMap(set -> IntStream.of(rows).mapToLong(row -> set * axis.size + row))
                  .toArray();
          int kept = Math.min(all.length, MOST_PROBES);
          sets =
              IntStream.range(0, kept)
                  .mapToLong(i -> all[(int) ((long) i * (all.length - 1) / Math.max(1, kept - 1))])
                  .toArray();
        }
        return LongStream.of(sets);
      }
    };
  }
}

package dev.epikernel.cli.internal.format;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** A value in the report of {@code analyze}, which can be written as JSON or as text. */
public sealed interface ReportValue {
  record Numeric(double value) implements ReportValue {}

  record Text(String text) implements ReportValue {}

  record Verdict(boolean holds) implements ReportValue {}

  /** Null in JSON. */
  record Absent(String reason) implements ReportValue {}

  record Row(List<ReportValue> items) implements ReportValue {}

  /** {@code key} names it in JSON, {@code label} in text. */
  record Entry(String key, String label, ReportValue value) {
    public String text(String indent, int width) {
      return (indent
              + label
              + " ".repeat(Math.max(0, width - label.length()) + 2)
              + value.text(indent + "  "))
          .replaceAll(" +\n", "\n");
    }
  }

  record Section(List<Entry> entries) implements ReportValue {}

  static ReportValue row(double... values) {
    return new Row(DoubleStream.of(values).<ReportValue>mapToObj(Numeric::new).toList());
  }

  static <T> ReportValue row(Collection<T> items, Function<T, ReportValue> describe) {
    return new Row(items.stream().map(describe).toList());
  }

  static ReportValue named(Map<String, Double> values) {
    return new Section(
        values.entrySet().stream()
            .map(entry -> new Entry(entry.getKey(), entry.getKey(), new Numeric(entry.getValue())))
            .toList());
  }

  default void write(JsonGenerator out) throws IOException {
    if (this instanceof Numeric figure && Double.isFinite(figure.value())) {
      out.writeNumber(Numbers.exact(figure.value()));
    } else if (this instanceof Text string) {
      out.writeString(string.text());
    } else if (this instanceof Verdict verdict) {
      out.writeBoolean(verdict.holds());
    } else if (this instanceof Row row) {
      out.writeStartArray();
      for (ReportValue item : row.items()) {
        item.write(out);
      }
      out.writeEndArray();
    } else if (this instanceof Section section) {
      out.writeStartObject();
      for (Entry entry : section.entries()) {
        out.writeFieldName(entry.key());
        entry.value().write(out);
      }
      out.writeEndObject();
    } else {
      out.writeNull();
    }
  }

  /** Text to follow a label: on its line, or on indented lines below it. */
  default String text(String indent) {
    if (this instanceof Numeric figure) {
      return Double.isFinite(figure.value()) ? Numbers.rounded(figure.value(), 10) : "undefined";
    }
    if (this instanceof Section section) {
      int width =
          section.entries().stream().mapToInt(entry -> entry.label().length()).max().orElse(0);
      return section.entries().stream()
          .map(entry -> "\n" + entry.text(indent, width))
          .collect(Collectors.joining());
    }
    if (this instanceof Row row) {
      int shown = 12;
      Stream<String> items = row.items().stream().limit(shown).map(item -> item.text(indent));
      String more =
          row.items().size() > shown ? " ... (" + row.items().size() + " in all; see --json)" : "";
      return row.items().isEmpty()
          ? "none found"
          : row.items().get(0) instanceof Section
              ? items.collect(Collectors.joining("\n")) + more
              : items.collect(Collectors.joining(", ", "(", more + ")"));
    }
    if (this instanceof Absent absent) {
      return "none, because " + absent.reason();
    }
    return this instanceof Text string ? string.text() : ((Verdict) this).holds() ? "yes" : "no";
  }
}

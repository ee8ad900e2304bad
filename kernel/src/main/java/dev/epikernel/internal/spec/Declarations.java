package dev.epikernel.internal.spec;

import dev.epikernel.model.Declaration;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The compartments, parameters or lets of a model: a name for each stratum, and their equations.
 */
public record Declarations(List<String> names, Equations values) implements Serializable {
  Declarations(Equations values, List<Declaration> named) {
    this(named.stream().map(Declaration::name).toList(), values);
  }

  public int size() {
    return names.size();
  }

  public String name(int position) {
    return names.get(position);
  }

  List<Declaration> flat() {
    return IntStream.range(0, size())
        .mapToObj(i -> new Declaration(name(i), values.flat(i)))
        .toList();
  }
}

package dev.epikernel.internal.rates;

import dev.epikernel.internal.lanes.Procedure;
import dev.epikernel.internal.spec.Formula;
import java.util.IdentityHashMap;
import java.util.function.Function;

/** What has been made of each formula in the current pass of a procedure. */
final class Memo<V> {
  private final Procedure code;
  private IdentityHashMap<Formula, V> known = new IdentityHashMap<>();
  private int pass;

  Memo(Procedure code) {
    this.code = code;
  }

  V get(Formula formula, Function<Formula, V> make) {
    V value = current().get(formula);
    if (value == null) {
      value = make.apply(formula);
      known.put(formula, value);
    }
    return value;
  }

  void put(Formula formula, V value) {
    current().put(formula, value);
  }

  private IdentityHashMap<Formula, V> current() {
    if (pass != code.pass()) {
      pass = code.pass();
      known = known.isEmpty() ? known : new IdentityHashMap<>();
    }
    return known;
  }
}

package dev.epikernel.internal.run;

/** The overrides of the model's inputs in each parameter set of a run. */
public interface ParameterSets {
  long size();

  /** Writes all of a set's overrides. Safe to call from several threads. */
  void fill(long set, double[] overrides);

  /** Names a set in an error message; empty if it is the only one. */
  String describe(long set);

  static ParameterSets only(double[] given) {
    return new ParameterSets() {
      @Override
      public long size() {
        return 1;
      }

      @Override
      public void fill(long set, double[] overrides) {
        System.arraycopy(given, 0, overrides, 0, given.length);
      }

      @Override
      public String describe(long set) {
        return "";
      }
    };
  }
}

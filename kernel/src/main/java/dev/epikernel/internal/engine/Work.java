package dev.epikernel.internal.engine;

/** The replicates that an engine runs, numbered by ticket from 0, and where their rows go. */
public interface Work {
  /** Puts a replicate into a lane, and tells whether it comes with a pending step. */
  boolean begin(int ticket, int lane);

  /** Takes the rows from {@code from} up to {@code to}, for all of which the lane's state holds. */
  void rows(int ticket, int lane, int from, int to);

  /** Takes leave of a replicate after its last row. */
  void end(int ticket, int lane);

  /** Names a replicate in an error message. */
  String describe(int ticket);

  /** Called many times a second; it may throw to end the run. */
  void poll();

  /** The work that is expected yet, as a multiple of what this engine has done. */
  default double ahead() {
    return 1;
  }
}

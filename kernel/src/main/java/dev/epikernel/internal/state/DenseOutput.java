package dev.epikernel.internal.state;

/** Fills the frame's shown slots for a time within a lane's pending step. */
public interface DenseOutput {
  void show(int lane, double time);
}

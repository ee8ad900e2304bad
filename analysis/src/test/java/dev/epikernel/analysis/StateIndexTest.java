package dev.epikernel.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.api.Test;

class StateIndexTest {
  /** About a hundred pairs of a million states share a 32-bit hash. */
  @Test
  void statesThatShareAHashKeepTheirOwnNumbers() {
    int states = 1_000_000;
    StateIndex index = new StateIndex(2, states);
    for (int pass = 0; pass < 2; pass++) {
      for (int i = 0; i < states; i++) {
        assertEquals(i, index.number(new double[] {Math.floorDiv(i, 1000), i % 1000}));
      }
    }
    assertEquals(states, index.size());
    assertEquals(456, index.count(123_456, 1));
  }

  @Test
  void aStatePastTheLimitIsRefused() {
    StateIndex index = new StateIndex(1, 1);
    assertEquals(0, index.number(new double[] {7}));
    assertThrows(UndefinedException.class, () -> index.number(new double[] {8}));
  }

  @Test
  void aCountTooLargeForAnIntIsRefused() {
    assertThrows(UndefinedException.class, () -> new StateIndex(1, 9).number(new double[] {3e9}));
  }
}

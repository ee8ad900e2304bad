package dev.epikernel.cli.internal.plot;

import java.util.List;

/** Okabe and Ito's colours, which the colour-blind can tell apart. */
public enum Colour {
  BLUE(0x0072B2),
  RED(0xD55E00),
  GREEN(0x009E73),
  PURPLE(0xCC79A7),
  ORANGE(0xE69F00),
  SKY(0x56B4E9),
  BLACK(0x222222),
  GREY(0x777777);

  static final List<Colour> ALL = List.of(values());

  final int rgb;

  Colour(int rgb) {
    this.rgb = rgb;
  }

  /** A variable's colour, which is the same in every model and for all its strata. */
  public static Colour of(String variable) {
    String name = variable.replaceFirst("\\[.*", "");
    return switch (name) {
      case "S" -> BLUE;
      case "E" -> ORANGE;
      case "I" -> RED;
      case "R" -> GREEN;
      case "Q" -> PURPLE;
      case "V" -> SKY;
      case "D" -> BLACK;
      default -> ALL.get(Math.floorMod(name.hashCode(), 6));
    };
  }
}

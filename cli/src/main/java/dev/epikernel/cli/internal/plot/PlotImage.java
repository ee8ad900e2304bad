package dev.epikernel.cli.internal.plot;

import dev.epikernel.ModelException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Encodes a picture as SVG or PNG. */
public final class PlotImage {
  private PlotImage() {}

  public static void checkName(Path file, Optional<Path> table) {
    if (!file.toString().matches("(?is).*\\.(svg|png)")) {
      throw new ModelException("--plot " + file + ": the name must end in .svg or .png");
    }
    if (table
        .filter(
            other -> other.toAbsolutePath().normalize().equals(file.toAbsolutePath().normalize()))
        .isPresent()) {
      throw new ModelException("--plot and --out name the same file");
    }
  }

  /** Panels in a grid, under their key. */
  public static byte[] encode(List<Panel> panels, Path file) {
    return encode(Picture.grid("", List.of(), panels), file);
  }

  public static byte[] encode(Picture picture, Path file) {
    Layout layout = new Layout(picture);
    if (!file.toString().toLowerCase(Locale.ROOT).endsWith(".png")) {
      return layout.paint(new SvgCanvas(layout.width(), layout.height(), picture.title()));
    }
    try {
      return layout.paint(new PngCanvas(layout.width(), layout.height()));
    } catch (LinkageError | InternalError e) {
      throw new UncheckedIOException(
          "cannot draw "
              + file
              + " (PNG needs a Java with fonts; on Linux, fontconfig and one font): "
              + e.getMessage(),
          new IOException(e));
    }
  }
}

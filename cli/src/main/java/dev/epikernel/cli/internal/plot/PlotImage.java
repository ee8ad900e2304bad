package dev.epikernel.cli.internal.plot;

import dev.epikernel.ModelException;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.batik.svggen.SVGGraphics2D;

/** Lays panels out in two columns, as SVG or PNG. */
public final class PlotImage {
  private static final int WIDTH = 960;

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

  public static byte[] encode(List<Panel> panels, Path file) {
    int height = panels.size() <= 1 ? 520 : 340 * ((panels.size() + 1) / 2);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      if (file.toString().toLowerCase(Locale.ROOT).endsWith(".png")) {
        BufferedImage image = new BufferedImage(WIDTH, height, BufferedImage.TYPE_INT_RGB);
        paint(panels, image.createGraphics(), height);
        ImageIO.write(image, "png", bytes);
      } else {
        SVGGraphics2D canvas =
            new SVGGraphics2D(
                DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder().newDocument());
        canvas.setSVGCanvasSize(new java.awt.Dimension(WIDTH, height));
        paint(panels, canvas, height);
        org.w3c.dom.Element root = canvas.getRoot();
        // The library draws letters as outlines, so the words are given once more, for search and
        // screen readers.
        root.insertBefore(
                root.getOwnerDocument().createElementNS(root.getNamespaceURI(), "title"),
                root.getFirstChild())
            .setTextContent(
                panels.stream()
                    .flatMap(Panel::words)
                    .distinct()
                    .collect(Collectors.joining("; "))
                    .replaceAll("\\p{Cntrl}", " "));
        root.setAttribute("viewBox", "0 0 " + WIDTH + " " + height);
        TransformerFactory.newDefaultInstance()
            .newTransformer()
            .transform(new DOMSource(root), new StreamResult(bytes));
      }
    } catch (IOException
        | ParserConfigurationException
        | TransformerException
        | LinkageError
        | InternalError e) {
      throw new UncheckedIOException(
          "cannot draw "
              + file
              + " (drawing needs a Java with fonts; on Linux, fontconfig and one font): "
              + e.getMessage(),
          new IOException(e));
    }
    return bytes.toByteArray();
  }

  private static void paint(List<Panel> panels, Graphics2D canvas, int height) {
    canvas.setColor(Color.WHITE);
    canvas.fillRect(0, 0, WIDTH, height);
    for (int i = 0; i < panels.size(); i++) {
      int width = panels.size() == 1 ? WIDTH : WIDTH / 2;
      int tall = height / ((panels.size() + 1) / 2);
      Graphics2D area = (Graphics2D) canvas.create(i % 2 * width, i / 2 * tall, width, tall);
      panels.get(i).chart.paint(area, width, tall);
      area.dispose();
    }
  }
}

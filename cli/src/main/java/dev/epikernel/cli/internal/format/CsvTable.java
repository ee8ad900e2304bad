package dev.epikernel.cli.internal.format;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.epikernel.cli.internal.io.Destination;
import java.nio.charset.StandardCharsets;

/** CSV by RFC 4180, with line feeds. The bytes are the same on every JDK and in every locale. */
public final class CsvTable implements Table {
  private static final int LONGEST_NUMBER = 32;
  private static final int RECENT_BITS = 14;
  private static final int RECENT = 1 << RECENT_BITS;

  private final Destination destination;
  private byte[] buffer = new byte[1 << 16];
  private int length;

  // Summaries of few replicates repeat their means and deviations, and every summary repeats its
  // names.
  private final double[] recentNumbers = new double[RECENT];
  private final byte[][] recentDigits = new byte[RECENT][];
  private final String[] recentTexts = new String[RECENT];
  private final byte[][] recentBytes = new byte[RECENT][];

  public CsvTable(Destination destination) {
    this.destination = destination;
  }

  @Override
  public void text(String cell) {
    int slot = slot(cell.hashCode());
    if (!cell.equals(recentTexts[slot])) {
      boolean quoted =
          cell.indexOf(',') >= 0
              || cell.indexOf('"') >= 0
              || cell.indexOf('\n') >= 0
              || cell.indexOf('\r') >= 0;
      recentTexts[slot] = cell;
      recentBytes[slot] =
          (quoted ? '"' + cell.replace("\"", "\"\"") + '"' : cell).getBytes(StandardCharsets.UTF_8);
    }
    append(recentBytes[slot]);
  }

  private static int slot(long key) {
    return (int) ((key * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - RECENT_BITS));
  }

  private void append(byte[] bytes) {
    reserve(bytes.length + 1);
    System.arraycopy(bytes, 0, buffer, length, bytes.length);
    length += bytes.length;
    buffer[length++] = ',';
  }

  @Override
  public void number(double cell) {
    int small = (int) cell;
    if (small == cell) {
      reserve(LONGEST_NUMBER);
      length = NumberOutput.outputInt(small, buffer, length);
      buffer[length++] = ',';
      return;
    }
    int slot = slot(Double.doubleToRawLongBits(cell));
    if (recentNumbers[slot] != cell) {
      recentNumbers[slot] = cell;
      recentDigits[slot] = Numbers.exact(cell).getBytes(StandardCharsets.US_ASCII);
    }
    append(recentDigits[slot]);
  }

  @Override
  public void endRow() {
    buffer[length - 1] = '\n';
  }

  @Override
  public void finish() {
    destination.write(buffer, length);
    length = 0;
  }

  private void reserve(int bytes) {
    if (length + bytes > buffer.length) {
      finish();
      buffer = bytes > buffer.length ? new byte[bytes] : buffer;
    }
  }
}

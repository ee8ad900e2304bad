package dev.epikernel.cli.internal.format;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.epikernel.cli.internal.io.Destination;
import java.nio.charset.StandardCharsets;

/** CSV by RFC 4180, with line feeds. The bytes are the same on every JDK and in every locale. */
public final class CsvTable implements Table {
  private static final int LONGEST_NUMBER = 32;

  private final Destination destination;
  private byte[] buffer = new byte[1 << 16];
  private int length;

  public CsvTable(Destination destination) {
    this.destination = destination;
  }

  @Override
  public void text(String cell) {
    boolean quoted = cell.indexOf(',') >= 0 || cell.indexOf('"') >= 0 || cell.indexOf('\n') >= 0;
    byte[] bytes =
        (quoted ? '"' + cell.replace("\"", "\"\"") + '"' : cell).getBytes(StandardCharsets.UTF_8);
    reserve(bytes.length + 1);
    System.arraycopy(bytes, 0, buffer, length, bytes.length);
    length += bytes.length;
    buffer[length++] = ',';
  }

  @Override
  public void number(double cell) {
    if (Numbers.isWhole(cell)) {
      reserve(LONGEST_NUMBER);
      length = NumberOutput.outputLong((long) cell, buffer, length);
      buffer[length++] = ',';
    } else {
      text(Numbers.exact(cell));
    }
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

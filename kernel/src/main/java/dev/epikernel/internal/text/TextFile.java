package dev.epikernel.internal.text;

import dev.epikernel.ModelException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** The one place where users' files are read and decoded. */
public final class TextFile {
  /** The largest model file. */
  public static final int MAX_BYTES = 8 << 20;

  private TextFile() {}

  /**
   * The text of a file in UTF-8, UTF-16 or UTF-32. In any other encoding the ASCII characters are
   * kept and the others become U+FFFD, since the code page cannot be known: harmless in a comment,
   * and refused by the readers wherever it would matter.
   */
  public static String read(Path file, int maxBytes) {
    if (Files.isDirectory(file)) {
      throw new ModelException(file + " is a directory, not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(maxBytes + 1);
      if (bytes.length > maxBytes) {
        throw new ModelException(file + " is larger than the limit of " + (maxBytes >> 20) + " MB");
      }
      String text = new String(bytes, encoding(bytes));
      if (text.indexOf('\0') >= 0) {
        throw new ModelException(
            file + " is not a text file; save it as plain text or CSV, in UTF-8");
      }
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (NoSuchFileException e) {
      throw new ModelException("cannot read " + file + ": no such file");
    } catch (AccessDeniedException e) {
      throw new ModelException("cannot read " + file + ": permission denied");
    } catch (IOException e) {
      throw new ModelException("cannot read " + file + ": " + e.getMessage());
    }
  }

  private static Charset encoding(byte[] bytes) {
    if (bytes.length < 4) {
      return StandardCharsets.UTF_8;
    }
    int start = ByteBuffer.wrap(bytes).getInt();
    if (start == 0xFFFE0000 || start == 0xFEFF) {
      return Charset.forName("UTF-32");
    }
    if (start >>> 16 == 0xFFFE || start >>> 16 == 0xFEFF) {
      return StandardCharsets.UTF_16;
    }
    // Without a mark, UTF-16 shows itself by the zero half of every ASCII character.
    int[] zeros = new int[2];
    for (int i = 0; i < bytes.length; i++) {
      zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    }
    if (Math.max(zeros[0], zeros[1]) > bytes.length / 4) {
      return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
    }
    return StandardCharsets.UTF_8;
  }
}

package dev.epikernel.cli.internal.io;

import dev.epikernel.ModelException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Where results go. A file is written under another name and takes its own only on {@link #commit},
 * so that an error, Ctrl-C or a full disk leaves what was there before.
 */
public final class Destination implements AutoCloseable {
  /** The reader of a pipe has seen enough, as {@code head} does. It is no failure. */
  public static final class BrokenPipeException extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private static final int FILE_TYPE_BITS = 0xF000;
  private static final int PIPE = 0x1000;
  private static final int SOCKET = 0xC000;

  /** A file in the making, with the hook that removes it if the JVM is stopped. */
  private record TemporaryFile(Path file, Path target, Thread cleaner) {}

  private final OutputStream stream;
  private final Optional<Path> named;
  private final Optional<TemporaryFile> temporary;

  private boolean ignoresBrokenPipe;

  private Destination(
      OutputStream stream, Optional<Path> named, Optional<TemporaryFile> temporary) {
    this.stream = stream;
    this.named = named;
    this.temporary = temporary;
  }

  public static Destination standard(StandardStreams streams) {
    return new Destination(streams.out(), Optional.empty(), Optional.empty());
  }

  /** Opens a file at once, so that a bad path is reported before a long run and not after it. */
  public static Destination file(Path path, List<Path> inputs) {
    if (path.toString().equals("-")) {
      throw new ModelException(
          "cannot write '-': leave the option out for standard output, or name a file, such as ./-");
    }
    for (Path input : inputs) {
      if (Files.isRegularFile(path) && OutputPaths.isSame(path, input)) {
        throw new ModelException(
            "cannot write "
                + path
                + ": it would overwrite the input "
                + input
                + "; choose another file");
      }
    }
    if (Files.isDirectory(path)) {
      throw new ModelException("cannot write " + path + ": it is a directory");
    }
    try {
      Optional<OutputStream> open = OutputPaths.alreadyOpen(path);
      if (open.isPresent()) {
        return new Destination(open.get(), Optional.of(path), Optional.empty());
      }
      if (Files.exists(path) && !Files.isRegularFile(path)) {
        return new Destination(
            Files.newOutputStream(path, StandardOpenOption.APPEND),
            Optional.of(path),
            Optional.empty());
      }
      if (Files.exists(path) && !Files.isWritable(path)) {
        throw new AccessDeniedException(path.toString());
      }
      Path target = OutputPaths.target(path);
      Path file = OutputPaths.temporaryFor(target);
      TemporaryFile temporary = new TemporaryFile(file, target, new Thread(() -> discard(file)));
      try {
        Runtime.getRuntime().addShutdownHook(temporary.cleaner());
      } catch (IllegalStateException stopping) {
        // Results are being saved after Ctrl-C, and the JVM waits for that.
      }
      return new Destination(
          Files.newOutputStream(file, StandardOpenOption.CREATE_NEW),
          Optional.of(path),
          Optional.of(temporary));
    } catch (IOException e) {
      throw new ModelException("cannot write " + path + ": " + reason(e));
    }
  }

  /** Lets a run go on after the reader of a pipe has left, for the sake of another result. */
  public Destination ignoringBrokenPipe(boolean wanted) {
    ignoresBrokenPipe = wanted;
    return this;
  }

  public void write(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    write(bytes, bytes.length);
  }

  public void write(byte[] bytes, int length) {
    try {
      stream.write(bytes, 0, length);
    } catch (IOException e) {
      if (!ignoresBrokenPipe || !isPipe(e)) {
        throw failure(e);
      }
    }
  }

  public void commit() {
    try {
      stream.flush();
      if (temporary.isPresent()) {
        stream.close();
        OutputPaths.replace(temporary.get().target(), temporary.get().file());
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public void close() {
    try {
      if (named.isPresent()) {
        stream.close();
      }
    } catch (IOException e) {
      throw failure(e);
    } finally {
      temporary.ifPresent(made -> discard(made.file()));
    }
  }

  private RuntimeException failure(IOException e) {
    if (temporary.isEmpty() && isPipe(e)) {
      return new BrokenPipeException();
    }
    return new UncheckedIOException(
        "cannot write " + named.map(Path::toString).orElse("to standard output") + ": " + reason(e),
        e);
  }

  private boolean isPipe(IOException cause) {
    if (reason(cause).toLowerCase(Locale.ROOT).contains("pipe")) {
      return true;
    }
    // The system's message may be in any language.
    try {
      int type =
          (Integer) Files.getAttribute(named.orElse(Path.of("/dev/stdout")), "unix:mode")
              & FILE_TYPE_BITS;
      return type == PIPE || type == SOCKET;
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  private static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such directory";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    return String.valueOf(
        e instanceof FileSystemException system ? system.getReason() : e.getMessage());
  }

  private static void discard(Path file) {
    // If even this fails, a hidden file stays behind and the target is still whole.
    boolean unused = file.toFile().delete();
  }
}

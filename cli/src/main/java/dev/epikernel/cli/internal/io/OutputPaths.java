package dev.epikernel.cli.internal.io;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Constructor;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;

/**
 * What a name that results are written to stands for, so that it behaves as under the shell's
 * {@code >}.
 */
final class OutputPaths {
  private static final int MOST_LINKS = 40;
  private static final Path DESCRIPTORS = Path.of("/dev/fd");

  private OutputPaths() {}

  /**
   * The stream of a file that this process was given open. To open it afresh would lose the place
   * that its other writers share.
   */
  static Optional<OutputStream> alreadyOpen(Path path) throws IOException {
    if (isSame(path, Path.of("/dev/stdout"))) {
      return Optional.of(keptOpen(FileDescriptor.out));
    }
    if (isSame(path, Path.of("/dev/stderr"))) {
      return Optional.of(keptOpen(FileDescriptor.err));
    }
    Path target = target(path);
    if (!isDescriptor(target)) {
      return Optional.empty();
    }
    // The JVM has files of its own open for reading, and those must not be opened for writing.
    if (!Files.getPosixFilePermissions(target, LinkOption.NOFOLLOW_LINKS)
        .contains(PosixFilePermission.OWNER_WRITE)) {
      throw new FileSystemException(path.toString(), null, "it is not open for writing");
    }
    try {
      Constructor<FileDescriptor> numbered = FileDescriptor.class.getDeclaredConstructor(int.class);
      if (numbered.trySetAccessible()) {
        return Optional.of(
            keptOpen(numbered.newInstance(Integer.parseInt(target.getFileName().toString()))));
      }
    } catch (ReflectiveOperationException e) {
      // The jar's manifest opens the class. Without that, appending loses nothing that the file
      // holds.
    }
    return Optional.of(Files.newOutputStream(target, StandardOpenOption.APPEND));
  }

  private static OutputStream keptOpen(FileDescriptor descriptor) {
    return new FileOutputStream(descriptor) {
      @Override
      public void close() {}
    };
  }

  private static boolean isDescriptor(Path path) {
    return path.getParent() != null && isSame(path.getParent(), DESCRIPTORS);
  }

  static boolean isSame(Path one, Path other) {
    try {
      return Files.exists(one) && Files.isSameFile(one, other);
    } catch (IOException e) {
      return false; // The other is not there.
    }
  }

  /** Where a name's links lead, whether or not a file is there yet. */
  static Path target(Path path) throws IOException {
    Path target = path.toAbsolutePath();
    for (int links = 0; Files.isSymbolicLink(target) && !isDescriptor(target); links++) {
      if (links == MOST_LINKS) {
        throw new FileSystemException(path.toString(), null, "its links go round in a circle");
      }
      target = target.resolveSibling(Files.readSymbolicLink(target));
    }
    return target;
  }

  /** A new name beside the target, unless only the file itself may be written. */
  static Path temporaryFor(Path target) {
    Path folder =
        Files.exists(target) && !Files.isWritable(target.getParent())
            ? Path.of(System.getProperty("java.io.tmpdir"))
            : target.getParent();
    return folder.resolve(
        ".epikernel-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
  }

  /**
   * Gives the target the contents of a file: in one step, unless that would part it from its other
   * names or its owner.
   */
  static void replace(Path target, Path file) throws IOException {
    if (Files.exists(target)
        && target.getFileSystem().supportedFileAttributeViews().contains("unix")) {
      if ((Integer) Files.getAttribute(target, "unix:nlink") > 1
          || !Files.getOwner(target).equals(Files.getOwner(file))) {
        overwrite(target, file);
        return;
      }
      Files.setPosixFilePermissions(file, Files.getPosixFilePermissions(target));
    }
    try {
      Files.move(file, target, StandardCopyOption.ATOMIC_MOVE);
    } catch (FileSystemException e) {
      // A file that is mounted into a container can be written, but not replaced.
      overwrite(target, file);
    }
  }

  private static void overwrite(Path target, Path file) throws IOException {
    try (OutputStream out = Files.newOutputStream(target)) {
      Files.copy(file, out);
    }
  }
}

package dev.epikernel.spark;

import java.io.Serializable;
import org.apache.commons.lang3.SerializationUtils;

/**
 * A value in Java's own serialised form, so that it travels under any of Spark's serialisers: Kryo
 * knows neither records nor {@code writeReplace}. It is unpacked once, at its first use.
 */
final class Packed<T extends Serializable> implements Serializable {
  private static final long serialVersionUID = 1;

  private final byte[] bytes;
  private transient T value;

  private Packed(byte[] bytes) {
    this.bytes = bytes;
  }

  static <T extends Serializable> Packed<T> of(T value) {
    return new Packed<>(SerializationUtils.serialize(value));
  }

  synchronized T value() {
    if (value == null) {
      value = SerializationUtils.deserialize(bytes);
    }
    return value;
  }
}

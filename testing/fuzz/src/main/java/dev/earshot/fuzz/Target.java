package dev.earshot.fuzz;

import java.io.IOException;
import java.util.List;

/** One entry point for bytes. */
interface Target {
  /** Returns sound inputs to start from. */
  List<byte[]> seeds();

  /** Hands the input to the code, and throws if that does anything but take or refuse it. */
  void feed(byte[] input) throws IOException;

  /** Does the same, where it is faster in the state that earlier inputs have left. */
  default void feedNext(byte[] input) throws IOException {
    feed(input);
  }

  /** Returns an input for {@link #feed} that repeats what the last {@link #feedNext} led to. */
  default byte[] standalone(byte[] last) {
    return last;
  }
}

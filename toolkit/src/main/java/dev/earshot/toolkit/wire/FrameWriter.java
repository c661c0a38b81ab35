package dev.earshot.toolkit.wire;

/** Writes one frame, field by field. */
public final class FrameWriter extends FieldWriter<FrameWriter> {
  public FrameWriter() {}

  /** Begins with one byte for the frame's type. */
  public FrameWriter(int type) {
    int8(type);
  }
}

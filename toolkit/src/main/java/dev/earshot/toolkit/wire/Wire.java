package dev.earshot.toolkit.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.NodeId;
import dev.earshot.spi.Limits;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Origin;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;

/** The field types of frames. Readers refuse bad input before they allocate for it. */
public final class Wire {
  private Wire() {}

  /** Refuses the frame unless the condition holds. */
  public static void require(boolean condition, String fault) {
    if (!condition) {
      throw new MalformedFrameException(fault);
    }
  }

  /** Reads an unsigned byte. */
  public static int getByte(ByteBuffer in) {
    return in.get() & 0xff;
  }

  /** Returns the bytes that {@link #putVarint} takes for the value. */
  public static int varintSize(long value) {
    return (70 - Long.numberOfLeadingZeros(value | 1)) / 7;
  }

  /** Writes a value that is not negative, seven bits a byte, lowest first. */
  public static void putVarint(ByteBuffer out, long value) {
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      out.put((byte) (rest | 0x80));
    }
    out.put((byte) rest);
  }

  /** Reads a varint of up to 63 bits. */
  public static long getVarlong(ByteBuffer in) {
    long value = 0;
    for (int shift = 0; shift < 63; shift += 7) {
      byte next = in.get();
      value |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return value;
      }
    }
    throw new MalformedFrameException("varint too long");
  }

  /** Reads a varint from 0 to max. */
  public static int getVarint(ByteBuffer in, int max) {
    long value = getVarlong(in);
    require(value <= max, "number out of range");
    return (int) value;
  }

  /** Returns the next bytes as a buffer of their own, and steps over them. */
  public static ByteBuffer slice(ByteBuffer in, int length) {
    require(length <= in.remaining(), "length past the end");
    ByteBuffer slice = in.slice(in.position(), length);
    in.position(in.position() + length);
    return slice;
  }

  /** Returns a copy of the next bytes, and steps over them. */
  public static byte[] getBytes(ByteBuffer in, int length) {
    require(length <= in.remaining(), "length past the end");
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }

  /** Returns a copy of all remaining bytes, and steps over them. */
  public static byte[] getRest(ByteBuffer in) {
    return getBytes(in, in.remaining());
  }

  /** Returns the bytes that {@link #putText} takes for the text. */
  public static int textSize(String text) {
    int length = text.getBytes(UTF_8).length;
    return varintSize(length) + length;
  }

  /** Writes the length of the text's UTF-8 as a varint, then the UTF-8. */
  public static void putText(ByteBuffer out, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    putVarint(out, bytes.length);
    out.put(bytes);
  }

  /** Reads text of at most maxBytes of valid UTF-8. */
  public static String getText(ByteBuffer in, int maxBytes) {
    try {
      return UTF_8.newDecoder().decode(slice(in, getVarint(in, maxBytes))).toString();
    } catch (CharacterCodingException e) {
      throw new MalformedFrameException("text is not UTF-8");
    }
  }

  /** Reads an id that was written as text. */
  public static NodeId getId(ByteBuffer in) {
    try {
      return NodeId.of(getText(in, Limits.ID_BYTES));
    } catch (IllegalArgumentException e) {
      throw new MalformedFrameException("bad node id");
    }
  }

  /** Writes the id as text, then the run. */
  public static void putOrigin(ByteBuffer out, Origin origin) {
    putText(out, origin.id().value());
    out.putLong(origin.run());
  }

  /** Reads what {@link #putOrigin} wrote. */
  public static Origin getOrigin(ByteBuffer in) {
    return new Origin(getId(in), in.getLong());
  }
}

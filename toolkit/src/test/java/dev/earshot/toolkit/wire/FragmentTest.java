package dev.earshot.toolkit.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.spi.MalformedFrameException;
import dev.earshot.toolkit.time.Pacer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FragmentTest {
  @Test
  void anyBodyComesThroughLossRepeatsAndReordering() {
    Random random = new Random(1);
    for (int length : new int[] {0, 1, 95, 96, 97, 192, 5_000, 66_000}) {
      byte[] body = new byte[length];
      random.nextBytes(body);
      List<Fragment> fragments = Fragment.split(body, 100);
      Reassembly reassembly = new Reassembly(fragments.size(), length);
      while (!reassembly.isWhole()) {
        ByteBuffer request = reassembly.missing().write(new FrameWriter(), 40).toBuffer();
        List<Fragment> sent = new ArrayList<>(fragments.subList(0, 1));
        Ranges.read(request)
            .forEach((start, end) -> sent.addAll(fragments.subList((int) start, (int) end)));
        Collections.shuffle(sent, random);
        sent.stream().filter(p -> random.nextInt(3) > 0).forEach(p -> reassembly.add(carry(p)));
      }
      assertThat(reassembly.join().array()).isEqualTo(body);
    }
  }

  @Test
  void fragmentsThatContradictEachOtherAreRefused() {
    List<Fragment> fragments = Fragment.split(new byte[200], 100);
    assertThatThrownBy(() -> new Reassembly(2, 200).add(fragments.get(0)))
        .isInstanceOf(MalformedFrameException.class);
    Reassembly small = new Reassembly(3, 100);
    small.add(fragments.get(0));
    assertThatThrownBy(() -> small.add(fragments.get(1))).hasMessage("body past the limit");
    assertThatThrownBy(() -> Fragment.read(ByteBuffer.wrap(new byte[] {2, 2})))
        .isInstanceOf(MalformedFrameException.class);
  }

  @Test
  void rangesAgreeWithABitSet() {
    Random random = new Random(2);
    Ranges ranges = new Ranges();
    BitSet model = new BitSet();
    for (int top = 0; top < 2_000; ) {
      int start = top + random.nextInt(3);
      top = start + random.nextInt(9);
      ranges.add(start, top);
      model.set(start, top);
      int number = random.nextInt(top + 1);
      assertThat(ranges.remove(number)).isEqualTo(model.get(number));
      model.clear(number);
      if (random.nextInt(20) == 0) {
        ranges.removeUpTo(number / 2);
        model.clear(0, number / 2 + 1);
      }
      BitSet seen = new BitSet();
      ranges.forEach((from, to) -> seen.set((int) from, (int) to));
      assertThat(seen).isEqualTo(model);
    }
  }

  @Test
  void aPacerKeepsItsRateAndSavesUpOneBurstAtMost() {
    Pacer pacer = new Pacer(1_000, 300, -5_000_000_000L);
    long now = 0;
    for (int i = 0; i < 14; i++) {
      now += pacer.delayNanos(now);
      pacer.sent(100, now);
    }
    assertThat(now).isEqualTo(1_000_000_000L);
  }

  private static Fragment carry(Fragment fragment) {
    ByteBuffer frame = ByteBuffer.allocate(100);
    fragment.write(frame);
    return Fragment.read(frame.flip());
  }
}

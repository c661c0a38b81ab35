package dev.earshot.toolkit.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.spi.MalformedFrameException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class CellBatchTest {
  private final SplittableRandom random = new SplittableRandom(1);

  private CellBatch randomBatch(int count, int cells, int maxValue) {
    int[] sorted = random.ints(count, 0, cells).distinct().sorted().toArray();
    byte[] values = new byte[sorted.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = (byte) random.nextInt(maxValue + 1);
    }
    return new CellBatch(sorted, values);
  }

  private static List<ByteBuffer> frames(CellBatch batch, int limit) {
    List<ByteBuffer> frames = new ArrayList<>();
    int next = 0;
    do {
      ByteBuffer frame = ByteBuffer.allocate(batch.roomFor(next, 0, limit));
      next = batch.write(next, frame);
      frames.add(frame.flip());
    } while (next < batch.size());
    return frames;
  }

  private static List<Long> entries(CellBatch batch) {
    List<Long> entries = new ArrayList<>();
    for (int i = 0; i < batch.size(); i++) {
      entries.add(batch.cell(i) * 1_000L + batch.value(i));
    }
    return entries;
  }

  @Test
  void anyBatchSurvivesSplittingIntoFramesThatAreReadAlone() {
    for (int round = 0; round < 500; round++) {
      int cells = 1 << random.nextInt(6, 29);
      int maxValue = (1 << random.nextInt(9)) - 1;
      CellBatch batch = randomBatch(random.nextInt(1 << random.nextInt(11)), cells, maxValue);
      List<Long> read = new ArrayList<>();
      for (ByteBuffer frame : frames(batch, random.nextInt(20, 1_200))) {
        read.addAll(entries(CellBatch.read(frame, new FilterShape(cells, 1), maxValue)));
      }
      assertThat(read).isEqualTo(entries(batch));
    }
  }

  @Test
  void tenThousandCellsTakeUnder17BitsEach() {
    List<ByteBuffer> frames = frames(randomBatch(10_000, FilterShape.SPARSE.cells(), 0), 1_175);
    assertThat(frames.stream().mapToInt(ByteBuffer::remaining).sum() * 8).isLessThan(170_000);
  }

  @Test
  void aCellOutsideTheShapeOrAValueTooHighIsRefused() {
    ByteBuffer frame = frames(new CellBatch(new int[] {3, 1_024}, new byte[] {0, 9}), 99).get(0);
    assertThatThrownBy(() -> CellBatch.read(frame.duplicate(), new FilterShape(1_024, 4), 9))
        .isInstanceOf(MalformedFrameException.class);
    assertThatThrownBy(() -> CellBatch.read(frame.duplicate(), FilterShape.SPARSE, 8))
        .isInstanceOf(MalformedFrameException.class);
  }

  @Test
  void randomBytesAreRefusedOrReadAsRisingCells() {
    int refused = 0;
    for (int round = 0; round < 20_000; round++) {
      byte[] junk = new byte[random.nextInt(40)];
      random.nextBytes(junk);
      try {
        assertThat(entries(CellBatch.read(ByteBuffer.wrap(junk), FilterShape.SPARSE, 255)))
            .isSorted()
            .allMatch(entry -> entry >= 0);
      } catch (MalformedFrameException | BufferUnderflowException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(10_000, 19_999);
  }
}

package dev.earshot.sim.radio;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class AirtimeRecordTest {
  @Test
  void theBusiestHourNeedNotBeginOnTheHourAndCutsSignalsAtItsEdge() {
    AirtimeRecord record = new AirtimeRecord();

    record.add(MINUTES.toNanos(50), MINUTES.toNanos(58));
    record.add(MINUTES.toNanos(105), MINUTES.toNanos(115));
    record.add(MINUTES.toNanos(200), MINUTES.toNanos(201));

    assertThat(record.busiestHourNanos()).isEqualTo(MINUTES.toNanos(13));
    assertThat(record.totalNanos()).isEqualTo(MINUTES.toNanos(19));
  }
}

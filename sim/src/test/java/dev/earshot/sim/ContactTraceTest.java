package dev.earshot.sim;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.earshot.sim.model.ContactInterval;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContactTraceTest {
  private static final String SLOTS = "1020 1 2\n1040 2 1\n1100 1 2\n1040 3 1\n";
  private static final List<Contact> CONTACTS =
      List.of(contact("1", "2", 0, 40), contact("1", "3", 20, 40), contact("1", "2", 80, 100));

  @TempDir Path folder;

  private static Contact contact(String a, String b, int start, int end) {
    return new Contact(new ContactInterval(a, b, ofSeconds(start), ofSeconds(end)));
  }

  private ContactTrace read(String text) throws IOException {
    return ContactTrace.read(Files.write(folder.resolve("trace"), text.getBytes(UTF_8)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        SLOTS,
        "Contacts over time\n" + SLOTS,
        "a,b,Time\n1.0,2.0,1020\n2,1,1040\n1,2,1100\n3,1,1040",
        "1020\t1\t2\t5A\t5B\n1040\t2\t1\t5B\t5A\n1100\t1\t2\t5A\t5B\n1040\t3\t1\t4A\t5A",
        "\uFEFFDay one\r\n\r\nT;I;J\r\n1020,0;1;2\r\n;;\r\n1040,0;2;1\r\n1100,0;1;2\r\n1040;3;1;\r\n",
        "# t i j\n\"1020\",\"1\",\"2\"\n1040, 2, 1\n1100,1,2,\n1040,3,1,class 4 A\n",
        "0 C M1 1 2 99\n5000 CONN 1 2 up\n5010 conn 2 1 UP\n5020 CONN 1 2 down\n5020 CONN 1 3 up\n"
            + "5080 CONN 1 2 up wifi\n5040 CONN 1 2 down\n5040 CONN 3 1 down\n5100 CONN 1 2 down"
      })
  void readsTheSameContactsHoweverTheyAreSaved(String text) throws IOException {
    ContactTrace trace = read(text);

    assertThat(trace.contacts()).isEqualTo(CONTACTS);
    assertThat(trace.nodes()).containsExactly("1", "2", "3");
    assertThat(trace.duration()).isEqualTo(ofSeconds(100));
    assertThat(trace.warnings()).isEmpty();
  }

  @Test
  void readsGzippedUtf16() throws IOException {
    Path file = folder.resolve("trace.csv");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(("\uFEFF" + SLOTS).getBytes(UTF_16LE));
    }
    assertThat(ContactTrace.read(file).contacts()).isEqualTo(CONTACTS);
  }

  @Test
  void keepsOddContactsAndSaysWhatItLeavesOut() throws IOException {
    ContactTrace trace =
        read("1 CONN a b up\n3 CONN a c down\n3 CONN a c up\n4 CONN d d up\n9 CONN b c down");

    assertThat(trace.contacts()).containsExactly(contact("a", "b", 0, 8), contact("a", "c", 2, 2));
    assertThat(trace.warnings())
        .satisfiesExactly(
            first -> assertThat(first).contains("line 4", "with itself"),
            second -> assertThat(second).contains("line 5", "never began"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "20 1 2/40 1 | , line 2: expected a time and two node ids",
        "20 1 2/soon 1 2 | , line 2: the time is \"soon\", which is not a number",
        "2o 1 2/40 1 2 | , line 1: the time is \"2o\"",
        "-20 1 2 | , line 1: the time is \"-20\"",
        "20;;2 | , line 1: expected a time and two node ids",
        "20;1;2/32,520;1;2 | , line 2: the comma in \"32,520\" may mark decimals or thousands",
        "20,1,2/#DIV!,1,2 | , line 2: the time is \"#DIV!\"",
        "0 1.5 2.5 | , line 1: expected a node id, not the fraction",
        "1 CONN a b up/2 CONN a b gone | , line 2: expected a time, CONN",
        "t i j | : no contacts",
        "' ' | : the file is empty"
      })
  void namesFileLineAndCause(String lines, String message) {
    assertThatIOException()
        .isThrownBy(() -> read(lines.replace('/', '\n')))
        .withMessageStartingWith(folder.resolve("trace") + message);
  }

  @Test
  void refusesMoreNodesThanANetworkMayHave() {
    StringBuilder text = new StringBuilder();
    for (int i = 1; i <= 10_000; i++) {
      text.append("20 0 ").append(i).append('\n');
    }
    assertThatIOException()
        .isThrownBy(() -> read(text.toString()))
        .withMessageContaining("line 10000: more nodes than the limit");
  }
}

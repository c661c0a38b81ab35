package dev.earshot.samples.chat;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.samples.chat.Party.Guest;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TerminalTest {
  private Party party;
  private Guest alice;

  @BeforeEach
  void start(@TempDir Path data) throws IOException {
    party = new Party(data, 1);
    alice = party.join("alice");
  }

  @AfterEach
  void stop() throws IOException {
    party.close();
  }

  @Test
  void aMessageWaitsForANameWithSpacesAndIsDelivered() throws IOException {
    assertThat(alice.type("/msg \"Ann Lee\" see you"))
        .contains("<to \"Ann Lee\", waiting> see you");
    assertThat(alice.type("/who")).contains("away  \"Ann Lee\"");
    party.sim.link("alice", "Ann Lee");
    Guest ann = party.join("Ann Lee");
    ann.type("/status on my way");
    party.pass(3);
    assertThat(alice.screen().toString())
        .containsSubsequence(
            "* \"Ann Lee\" is here", "\"Ann Lee\", sent>", "\"Ann Lee\", delivered> see you");
    assertThat(ann.type("/msg alice ok")).contains("<to alice, sent> ok").hasLineCount(1);
    assertThat(ann.type("/history")).contains("<alice to you> see you");
    assertThat(alice.type("/who")).contains("here  \"Ann Lee\" (on my way)");
    assertThat(alice.type("/met")).contains("\"Ann Lee\", in range now");
  }

  @Test
  void namesStatusesAndMessagesCannotSteerTheTerminalOrStartALine() throws IOException {
    String name = "eve\033[2J\n* bob";
    party.sim.link("alice", name);
    Guest eve = party.join(name);
    eve.chat().setStatus("\u009b31m\u202eup\r");
    party.pass(3);
    eve.send(Entry.ROOM, "hi\033]0;title\007\n12:00 <bob> forged\r* bob has left");
    party.pass(1);
    String screen = alice.screen() + alice.type("/who") + alice.type("/met");
    assertThat(screen.lines())
        .allMatch(line -> line.chars().noneMatch(c -> Character.isISOControl(c) || c == 0x202e))
        .noneMatch(line -> line.startsWith("* bob"))
        .contains("      | 12:00 <bob> forged", "      | * bob has left");
  }

  @Test
  void aNameThatLooksLikeThatOfSomeoneHereGetsAHint() throws IOException {
    party.sim.link("alice", "bob");
    party.join("bob");
    party.pass(3);
    assertThat(alice.type("/msg Bob hi")).contains("bob is here, and is not Bob", "not sealed");
    assertThat(alice.type("/msg bob hi")).hasLineCount(1);
  }

  @Test
  void mistakesAreExplainedAndSendNothing() {
    assertThat(alice.type("/msg bob")).contains("/msg NAME TEXT");
    assertThat(alice.type("/mgs bob a secret")).contains("no /mgs");
    assertThat(alice.type("/ msg bob a secret")).contains("/help");
    assertThat(alice.type("/watch")).contains("name");
    assertThat(alice.chat().entries()).isEmpty();
  }

  @Test
  void theOtherCommandsDoWhatTheHelpSays() {
    alice.type("//etc is a folder");
    assertThat(alice.with(Entry.ROOM)).singleElement().asString().endsWith(" /etc is a folder");
    alice.type("/msg bob hello");
    assertThat(alice.type("/cancel bob")).contains("cancelled: 1");
    alice.type("/watch bob");
    assertThat(alice.type("/who")).contains("away  bob, watched");
    alice.type("/unwatch bob");
    assertThat(alice.type("/who")).contains("Nobody");
    assertThat(alice.terminal().obey(alice.chat(), "/quit")).isFalse();
  }

  @Test
  void anEndlessLineIsRefusedAndTheNextOneRead() throws IOException {
    Reader in = new StringReader("x".repeat(100_000) + "\r\nlast");
    String first = Terminal.readLine(in);
    assertThat(first).hasSizeLessThan(50_000);
    assertThat(alice.type(first)).contains("2,000 characters");
    assertThat(Terminal.readLine(in)).isEqualTo("last");
    assertThat(Terminal.readLine(in)).isNull();
  }
}

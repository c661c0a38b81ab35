package dev.earshot.samples.chat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.openqa.selenium.Keys.ALT;
import static org.openqa.selenium.Keys.ARROW_DOWN;
import static org.openqa.selenium.Keys.ENTER;
import static org.openqa.selenium.Keys.ESCAPE;
import static org.openqa.selenium.Keys.SHIFT;
import static org.openqa.selenium.Keys.TAB;

import dev.earshot.lab.Await;
import dev.earshot.lab.Browser;
import dev.earshot.lab.Browser.Tab;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three chat programs in a line, and the pages of the two ends in Chromium. */
@Tag("lab")
class BrowserTest {
  private static final String CAROL = "<script>window.ran=1</script>carol";
  private static final String MARKUP =
      "<script>window.ran=1</script><img src=x onerror=window.ran=1>";

  private static final String HEBREW = "שלום לכולם ".repeat(8) + "!";

  @TempDir Path data;

  private final int bobsPort = Program.freeUdpPortAfter(0);
  private final int alicesPort = Program.freeUdpPortAfter(bobsPort);
  private final int carolsPort = Program.freeUdpPortAfter(alicesPort);
  private final List<Program> programs = new ArrayList<>();
  private Program carolsProgram;
  private Tab alice;
  private Tab carol;

  @AfterEach
  void stop() {
    programs.forEach(Program::close);
  }

  @Test
  void theEndsOfALineTalk() throws IOException {
    programs.add(Program.start(data, "bob", bobsPort, "--port", "0"));
    Program alicesProgram = startEnd("alice", alicesPort, 0);
    carolsProgram = startEnd(CAROL, carolsPort, 0);
    try (Browser browser = new Browser()) {
      alice = browser.open(alicesProgram.port());
      carol = browser.open(carolsProgram.port());
      theySeeEachOtherThroughBob();
      theyTalk();
      aMessageWaitsWhileCarolIsAway();
      markupHasStayedText();
      aKeyIsConfirmed();
      aReloadOrBackKeepsTheConversationAndItsDraft(alicesProgram.port());
      aMessageForAFrozenProgramShowsAndGoesOutLater(alicesProgram);
      aSecondTabLosesItsUnreadCount(browser.open(alicesProgram.port()));
      whatIsCancelledOrTooLongDoesNotGoOut();
      namesThatMisleadAreToldApart();
      aLateAnswerDoesNotChangeTheConversation(alicesProgram);
      whatIsTypedBeforeTheFirstAnswerStaysInItsConversation(browser, alicesProgram.port());
      aPhoneShowsOnePaneAtATime();
      anotherSiteCannotOpenTheSocket(alicesProgram.port());
    }
  }

  private void theySeeEachOtherThroughBob() {
    alice.awaitTexts("#here .name", CAROL, "bob");
    carol.awaitTexts("#here .name", "alice", "bob");
    alice.awaitTexts("#met .name", "bob");
    alice.awaitTexts("#here .hops", "2 hops", "1 hop");
  }

  private void theyTalk() {
    carol.type(MARKUP, ENTER);
    alice.awaitTexts("#messages .text", MARKUP);
    alice.awaitTexts("#messages .sender", CAROL);
    carol.moveFocus(TAB, "#status", "");
    carol.type(MARKUP, ENTER);
    alice.awaitTexts("#here .detail", MARKUP, "");

    alice.typeWith(ALT, ARROW_DOWN);
    alice.awaitTexts("#title", CAROL);
    alice.type("Where");
    alice.typeWith(SHIFT, ENTER);
    alice.type("are you?", ENTER);
    alice.awaitTexts("#messages .state", "Delivered");
    carol.awaitTexts("#here .badge", "1");
    carol.type(ESCAPE, ARROW_DOWN, ENTER);
    carol.awaitTexts("#messages .text", "Where\nare you?");
    carol.awaitTexts("#here .badge");
  }

  private void aMessageWaitsWhileCarolIsAway() throws IOException {
    int port = carolsProgram.port();
    carolsProgram.quit();
    alice.awaitTexts("#away .name", CAROL);
    carol.awaitTexts(".offline #notice", "The chat program is not running. Trying again…");
    alice.type("Call me", ENTER);
    alice.awaitTexts("#messages .state", "Delivered", "Waiting");
    alice.awaitTexts("#messages .seal", "Sealed", "Sealed");
    alice.photograph("wide");
    carol.evaluate("document.getElementById('status').select()");
    carol.type(HEBREW, ENTER);
    carol.click("#text", 1);

    carolsProgram = startEnd(CAROL, carolsPort, port);
    alice.awaitTexts("#messages .state", "Delivered", "Delivered");
    carol.awaitTexts("#messages .text", "Where\nare you?", "Call me");
    alice.awaitTexts("#their-status", HEBREW);
    String cutAtItsEnd =
        "return getComputedStyle(document.querySelector('#here .detail')).direction";
    assertThat(alice.evaluate(cutAtItsEnd)).isEqualTo("rtl");
    carol.type(MARKUP, ENTER);
    alice.awaitTexts("#messages .text", "Where\nare you?", "Call me", MARKUP);
  }

  private void markupHasStayedText() {
    for (Tab tab : List.of(alice, carol)) {
      assertThat(tab.evaluate("return window.ran")).isNull();
      assertThat(tab.evaluate("return document.querySelector('body script, [onerror]')")).isNull();
    }
  }

  private void aKeyIsConfirmed() {
    alice.awaitTexts("#seal summary span", "Sealed, for a key that you have not confirmed");
    alice.click("#seal summary", 1);
    carol.click("#seal summary", 1);
    assertThat(alice.texts("#their-key")).hasSize(1).isEqualTo(carol.texts("#own-key"));
    alice.click("#confirm", 1);
    alice.awaitTexts("#seal summary span", "Sealed, for a key that you have confirmed");
  }

  private void aReloadOrBackKeepsTheConversationAndItsDraft(int port) {
    alice.click("#text", 1);
    alice.type("private");
    alice.reload();
    alice.awaitTexts("#title", CAROL);
    assertThat(alice.evaluate("return text.value")).isEqualTo("private");
    alice.visit("http://127.0.0.1:" + port + "/elsewhere");
    alice.back();
    alice.awaitTexts("#title", CAROL);
    assertThat(alice.evaluate("return text.value")).isEqualTo("private");
    alice.click("#room button", 1);
    assertThat(alice.evaluate("return text.value")).isEqualTo("");
    alice.typeWith(ALT, ARROW_DOWN);
  }

  private void aMessageForAFrozenProgramShowsAndGoesOutLater(Program alices) throws IOException {
    alices.signal("STOP");
    alice.type(ENTER);
    alice.awaitTexts("[data-state=UNSENT] .text", "private");
    alices.signal("CONT");
    carol.awaitTexts("#messages li:last-child .text", "private");
    alice.awaitTexts("[data-state=UNSENT]");
  }

  private void aSecondTabLosesItsUnreadCount(Tab second) {
    alice.click("#room button", 1);
    carol.click("#text", 1);
    carol.type("unread", ENTER);
    second.awaitTexts("#here .badge", "1");
    alice.typeWith(ALT, ARROW_DOWN);
    second.awaitTexts("#here .badge");
  }

  private void whatIsCancelledOrTooLongDoesNotGoOut() {
    alice.moveFocus(TAB, "#add-name", "");
    alice.type("dave", ENTER);
    alice.awaitTexts("#away .detail", "Watched");
    alice.awaitTexts("#title", "dave");
    alice.type("Hello", ENTER, "Oops", ENTER);
    alice.awaitTexts("#messages .seal", "Not sealed", "Not sealed");
    alice.click("li:last-child .cancel", 2);
    alice.awaitTexts("#messages .state", "Waiting", "Cancelled here, but may still arrive");
    alice.awaitTexts("#away .detail", "1 waiting · Watched");

    alice.moveFocus(TAB, "#status", "");
    alice.evaluate("document.execCommand('insertText', false, 'é'.repeat(200))");
    alice.type(ENTER);
    Await.until("the refusal", () -> alice.texts("#notice").toString().contains("256"));
    assertThat(alice.evaluate("return document.activeElement.value")).isEqualTo("é".repeat(200));

    alice.moveFocus(TAB, "#text", "");
    alice.evaluate("document.execCommand('insertText', false, '😀'.repeat(2001))");
    alice.type(ENTER);
    alice.awaitTexts("#notice", "A message takes up to 2000 characters; this one has 2001.");
    assertThat(alice.evaluate("return document.activeElement.value.length")).isEqualTo(4002L);
  }

  private void namesThatMisleadAreToldApart() throws IOException {
    alice.evaluate("location.hash = 'to=Everyone'");
    alice.awaitTexts("#title", "“Everyone” (a person)");
    alice.evaluate("location.hash = 'to=Bob'");
    alice.awaitTexts("#hint", "This is not bob, who is here.");
    alice.click("#twin", 1);
    alice.awaitTexts("#title", "bob");
    alice.click("#seal summary", 1);
    alice.photograph("key");
  }

  private void aLateAnswerDoesNotChangeTheConversation(Program alices) throws IOException {
    alices.signal("STOP");
    alice.click("#add-name", 1);
    alice.type("erin", ENTER);
    alice.click("#text", 1);
    alice.type("for bob");
    alices.signal("CONT");
    alice.awaitTexts("#away .name", "dave", "erin");
    assertThat(alice.texts("#title")).containsExactly("bob");
  }

  /** A page gets no answer while as many others are open as the server takes. */
  private void whatIsTypedBeforeTheFirstAnswerStaysInItsConversation(Browser browser, int port)
      throws IOException {
    alice.evaluate(
        "window.others = Array.from({length: 16}, () => new WebSocket(`ws://${location.host}/socket`));"
            + " return new Promise(end => others.at(-1).onclose = () => end(0))");
    Tab late = browser.open(port);
    late.evaluate("location.hash = 'to=dave'");
    late.click("#text", 1);
    late.type("for dave");
    late.back();
    alice.evaluate("others.forEach(socket => socket.close())");
    late.awaitTexts("#title", "Everyone");
    assertThat(late.evaluate("return text.value")).isEqualTo("");
    late.click("#away button", 1);
    assertThat(late.evaluate("return text.value")).asString().startsWith("for dave");
  }

  private void aPhoneShowsOnePaneAtATime() throws IOException {
    carol.resize(320, 640);
    carol.type("x".repeat(80), ENTER);
    carol.awaitTexts("#messages .mine .state", "Delivered", "Delivered", "Delivered");
    carol.awaitTexts("#here .name");
    String overflow = "return [document.documentElement, log].some(e => e.scrollWidth > 320)";
    assertThat(carol.evaluate(overflow)).isEqualTo(false);
    carol.photograph("narrow");
    carol.back();
    carol.awaitTexts("#here .name", "alice", "bob");
    carol.awaitTexts("#title");
    carol.click("#here button", 1);
    carol.awaitTexts("#title", "alice");
    carol.type(ESCAPE);
    carol.awaitTexts("#title");
    carolsProgram.quit();
    Await.until("the notice", () -> !carol.texts(".offline #notice").isEmpty());
    String covers =
        "return notice.getBoundingClientRect().bottom > room.getBoundingClientRect().top";
    assertThat(carol.evaluate(covers)).isEqualTo(false);
    carol.photograph("narrow-list");
  }

  /** The other site is a bare page of Bob's server, which no content policy holds back. */
  private void anotherSiteCannotOpenTheSocket(int alicesPage) {
    carol.visit("http://127.0.0.1:" + programs.get(0).port() + "/elsewhere");
    String connect =
        "const socket = new WebSocket(`ws://127.0.0.1:${arguments[0]}/socket`);"
            + " return new Promise(end => socket.onopen = socket.onerror = e => end(e.type))";
    assertThat(carol.evaluate(connect, programs.get(0).port())).isEqualTo("open");
    assertThat(carol.evaluate(connect, alicesPage)).isEqualTo("error");
  }

  private Program startEnd(String id, int udpPort, int port) throws IOException {
    String peer = "udp.peers=127.0.0.1:" + bobsPort;
    programs.add(Program.start(data, id, udpPort, "--port", "" + port, "--set", peer));
    return programs.get(programs.size() - 1);
  }
}

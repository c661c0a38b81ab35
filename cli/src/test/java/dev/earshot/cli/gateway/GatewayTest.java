package dev.earshot.cli.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.cli.common.Json;
import dev.earshot.lab.Await;
import dev.earshot.testkit.MemoryLine;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class GatewayTest {
  private static final Path MANUAL = Path.of("../docs/reference/gateway.md");
  private static final NodeId SCRIPT = NodeId.of("script");

  private final MemoryLine line = new MemoryLine();
  private final Earshot java = line.start("java");

  /** The fields of each result and event that has come. */
  private final Map<String, List<?>> fields = new TreeMap<>();

  private Client client;

  @BeforeEach
  void start() throws IOException {
    client = new Client(line.start("script"));
  }

  @AfterEach
  void close() throws IOException, InterruptedException {
    client.output.close();
    client.input.close();
    line.close();
    client.serving.join();
  }

  @Test
  void everyMethodAndEventIsAsTheManualSays() throws IOException {
    usePresence();
    useOffers();
    useMessages();
    useServices();

    Map<String, List<?>> signatures = new LinkedHashMap<>(client.gateway.methods.signatures());
    assertThat(column("Methods", 2)).isEqualTo(signatures);
    Map<String, List<?>> documented = column("Methods", 3);
    documented.putAll(column("Events", 2));
    assertThat(fields).isEqualTo(documented);
    assertThat(Files.readString(MANUAL))
        .contains(
            "| A line | %d MiB".formatted(Input.MAX_LINE_BYTES >> 20),
            "batch | %d |".formatted(Gateway.MAX_BATCH),
            String.format(Locale.ROOT, "way | %,d |", Gateway.MAX_OPEN_CALLS),
            String.format(Locale.ROOT, "handles | %,d |", Handles.MAX_OPEN),
            "read | %d MiB".formatted(Output.MAX_BYTES >> 20),
            "way | %d MiB".formatted(Output.MAX_BYTES_WITH_ANSWERS >> 20),
            String.format(
                Locale.ROOT, "%,d, for %d s", Program.MAX_UNANSWERED, Program.ANSWER_SECONDS),
            "get %d s".formatted(Gateway.LINGER_SECONDS));
  }

  @Test
  void aBadLineGetsAnErrorAndTheNextWorks() throws IOException {
    String call = "{'jsonrpc':'2.0','id':1,'method':'%s','params':%s}";
    Map<String, Integer> codes = new LinkedHashMap<>();
    for (String noJson :
        List.of("{", "nope", "{} {}", "[".repeat(99), "1e9999999999", "{'a':1,'a':2}")) {
      codes.put(noJson, -32700);
    }
    codes.put(" ".repeat(Input.MAX_LINE_BYTES) + "1", -32700);
    for (String noCall :
        List.of("7", "null", "[]", "{'id':1,'method':'peers'}", "{'jsonrpc':'2.0','id':{}}")) {
      codes.put(noCall, -32600);
    }
    codes.put(call.formatted("fly", "{}"), -32601);
    codes.put(call.formatted("ping", "['java']"), -32602);
    codes.put(call.formatted("ping", "{'peer':5}"), -32602);
    codes.put(call.formatted("peers", "{'all':true}"), -32602);
    codes.put(call.formatted("setHealthy", "{'handle':1}"), -32602);
    codes.put(call.formatted("close", "{'handle':1.5}"), -32602);
    codes.put(call.formatted("lookup", "{'key':'k','timeout':1e300}"), -32602);
    codes.put(call.formatted("broadcast", "{'topic':'t','base64':'?'}"), -32602);
    codes.put(call.formatted("broadcast", "{'topic':'t','text':'\\ud800'}"), -32602);
    codes.put(call.formatted("request", "{'to':'nobody','topic':'t','timeout':0.01}"), -32000);

    for (Map.Entry<String, Integer> bad : codes.entrySet()) {
      client.write(bad.getKey());
      assertThat(client.output.readLine()).contains("\"code\":" + bad.getValue());
    }
    client.input.write(new byte[] {'"', -1, '"', '\n'});
    assertThat(client.output.readLine()).contains("no UTF-8");
    client.write("\r\n{'jsonrpc':'2.0','method':'setStatus','params':{'status':'up'}}\r");
    client.write(
        "["
            + call.formatted("statusOf", "{'peer':'x'}")
            + ",{'jsonrpc':'2.0','method':'peers'},3]");
    assertThat(client.output.readLine())
        .startsWith("[{\"jsonrpc\":\"2.0\",\"id\":1,\"result\":{\"status\":null}}, {")
        .containsOnlyOnce("-32600");
  }

  @Test
  void theEndOfInputAnswersWhatIsUnderWayAndSaysGoodbye() throws Exception {
    CompletableFuture<byte[]> slow = new CompletableFuture<>();
    java.messages().onRequest("slow", asked -> slow);
    client.call("onRequest", "'topic':'t'");
    CompletableFuture<byte[]> unanswered = ask("t", "");
    event("answer");
    client.start("request", "'to':'java','topic':'slow','timeout':100");
    client.input.close();

    assertThat(unanswered.handle((bytes, failure) -> "" + failure).join()).contains("has ended");
    slow.complete(new byte[] {'x'});
    assertThat(client.answerTo("request").toString()).containsAnyOf("text=x", "CLOSED");
    client.serving.join();
    Await.until("it has left", () -> !java.isPresent(SCRIPT));
  }

  @Test
  void namesThatWereOnceWatchedDoNotUseUpTheNodesViews() throws IOException {
    for (int i = 1; i <= 1_010; i++) {
      result("watchServices", "'name':'n" + i + "'");
      result("close", "'handle':" + i);
      client.passed.clear();
    }
    assertThat(result("services", "'name':'last'")).isEqualTo("{instances=[]}");
  }

  @Test
  void eventsWaitForAReaderThatIsBehindAndNoneIsLost() throws Exception {
    Output output = new Output();
    Program program = new Program(output);
    program.handles.open(handle -> () -> {});
    output.add("x".repeat(Output.MAX_BYTES));
    Thread listener = new Thread(() -> program.tell("late", 1, new Json()));
    listener.start();
    Await.until("the listener waits", () -> listener.getState() == Thread.State.WAITING);

    ByteArrayOutputStream read = new ByteArrayOutputStream();
    output.start(read);
    listener.join();
    output.close();
    output.ended.join();
    assertThat(read.toString(UTF_8).substring(Output.MAX_BYTES)).contains("late");
  }

  private void usePresence() throws IOException {
    assertThat(result("whenReady", "")).isEqualTo("{id=script}");
    result("whenPresent", "'peer':'java'");
    java.setStatus("hi\n");
    result("subscribe", "'peer':'java'");
    client.await(message -> message.toString().contains("status=hi\n"));
    assertThat(result("statusOf", "'peer':'java'")).isEqualTo("{status=hi\n}");
    java.setStatus("bye");
    assertThat(event("peer").toString()).contains("peer=java", "handle=1");
    assertThat(result("peers", "")).isEqualTo("{peers=[java]}");
    assertThat(result("presenceOf", "'peer':'java'")).contains("present=true");
    assertThat(result("ping", "'peer':'java'")).contains("hops=1");
    assertThat(result("neighbors", "")).contains("peers=[java]");
    assertThat(result("encounters", "'from':-60")).contains("peer=java");
    result("setStatus", "'status':'é'");
    Await.until("the status", () -> java.statusOf(SCRIPT).orElse("").equals("é"));
  }

  private void useOffers() throws IOException {
    assertThat(result("publish", "'keys':['a','b'],'value':'v','score':2")).isEqualTo("{handle=2}");
    assertThat(java.lookup("b").join()).singleElement().matches(match -> match.score() == 2);
    assertThat(result("lookup", "'keys':['a','z'],'any':true")).contains("value=v");
    result("watch", "'key':'a'");
    assertThat(event("matches").toString()).contains("value=v");
    result("close", "'handle':2");
    assertThat(event("matches").toString()).contains("matches=[]");
  }

  private void useMessages() throws IOException {
    java.messages().onRequest("echo", asked -> completedFuture(asked.payload()));
    java.messages()
        .onMessage("out", got -> java.messages().send(SCRIPT, "back", got.payload()).join());
    result("onMessage", "'topic':'back'");
    result("send", "'to':'java','topic':'out','text':'語'");
    assertThat(event("message").toString()).contains("text=語", "from=java");
    result("broadcast", "'topic':'out','base64':'/w=='");
    assertThat(event("message").toString()).contains("text=null, base64=/w==");
    assertThat(result("request", "'to':'java','topic':'echo','text':'hi','timeout':100"))
        .contains("text=hi");

    result("onRequest", "'topic':'in'");
    CompletableFuture<byte[]> good = ask("in", "ping");
    client.write(
        "{'jsonrpc':'2.0','id':'%s','result':{'text':'pong'}}"
            .formatted(event("answer").get("id")));
    assertThat(good.join()).asString(UTF_8).isEqualTo("pong");
    CompletableFuture<byte[]> bad = ask("in", "ping");
    client.write(
        "{'jsonrpc':'2.0','id':'%s','error':{'code':1,'message':'Not today'}}"
            .formatted(event("answer").get("id")));
    assertThat(bad.handle((bytes, failure) -> "" + failure).join()).contains("Not today");
  }

  private void useServices() throws IOException {
    String handle =
        result("advertise", "'name':'k','port':80,'attributes':{'v':'2'},'overMesh':true")
            .replaceAll("\\D", "");
    result("watchServices", "'name':'k'");
    client.await(message -> message.toString().contains("healthy=true"));
    assertThat(result("services", "'name':'k','where':{'v':'3'}")).isEqualTo("{instances=[]}");
    assertThat(result("pick", "'name':'k'")).contains("address=127.0.0.1");
    assertThat(result("forward", "'name':'k'")).doesNotContain("port=0");
    client.passed.clear();
    result("setHealthy", "'handle':" + handle + ",'healthy':false");
    assertThat(event("instances").toString()).contains("healthy=false");
    assertThat(client.call("pick", "'name':'k'").toString()).contains("No healthy instance");
  }

  private CompletableFuture<byte[]> ask(String topic, String text) {
    return java.messages().request(SCRIPT, topic, text.getBytes(UTF_8), Duration.ofMinutes(2));
  }

  private String result(String method, String params) throws IOException {
    Map<?, ?> answer = client.call(method, params);
    assertThat(answer.get("error")).isNull();
    fields.put(method, keysOf(answer.get("result")));
    return String.valueOf(answer.get("result"));
  }

  private Map<?, ?> event(String name) throws IOException {
    Map<?, ?> event = client.await(message -> name.equals(message.get("method")));
    fields.put(name, keysOf(event.get("params")));
    return event;
  }

  private static List<?> keysOf(Object json) {
    return json == null ? List.of() : List.copyOf(((Map<?, ?>) json).keySet());
  }

  /**
   * Returns the words in code of one column of a section's table, by the word that starts a row.
   */
  private static Map<String, List<?>> column(String section, int index) throws IOException {
    Map<String, List<?>> rows = new TreeMap<>();
    String text = Files.readString(MANUAL).split("## " + section, -1)[1].split("\n## ", -1)[0];
    for (String row : text.lines().filter(one -> one.startsWith("| `")).toList()) {
      String[] cells = row.split("\\|", -1);
      rows.put(
          cells[1].replaceAll("[` ]", ""),
          Pattern.compile("`(.*?)`")
              .matcher(cells[index])
              .results()
              .map(word -> word.group(1))
              .toList());
    }
    return rows;
  }
}

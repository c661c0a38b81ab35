package dev.earshot.speed.polling;

import dev.earshot.NodeId;
import dev.earshot.speed.table.KeyRange;
import dev.earshot.speed.table.Row;
import dev.earshot.speed.table.StatusTable;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * SPEED's POLL and RESPONSE (Algorithms 4.4 to 4.6). Whoever knows better than the inquirer
 * responds, and strikes from the poll what it knows to be fresh. A response is multicast, cached by
 * all who overhear it, and carried on only by nodes nearer to the inquirer.
 *
 * <pre>
 * POLL      2 | flood id 4 | hops so far 1 | hops left 1 | for each contact: key prefix 4 | age varint
 * RESPONSE  3 | the poll's flood id 4 | the sender's distance from the inquirer 1 | rows
 * </pre>
 *
 * <p>An age is in seconds, plus one; 0 stands for a contact never heard of.
 */
final class Polls {
  static final int POLL = 2;
  static final int RESPONSE = 3;

  /** Ages are rounded at each hop, so a row that seems less fresh than this may be no fresher. */
  static final long LEAST_GAIN_NANOS = 3 * Row.SECOND_NANOS;

  /** The paper's Tr_Poll: further copies after which a node does not forward. */
  private static final int ENOUGH_COPIES = 1;

  private static final int POLL_HEAD_BYTES = 7;
  private static final int MAX_QUESTION_BYTES = 9;
  private static final int MAX_HOPS = 127;
  private static final int MAX_WAITING_RESPONSES = 1_024;

  private record Question(int prefix, int age) {
    ByteBuffer encode() {
      return new FrameWriter().int32(prefix).varint(age).toBuffer();
    }
  }

  private final Speed speed;
  private final Context context;
  private final StatusTable table;
  private final Floods floods;
  private final Counter polled;

  /** The keys of the rows that wait to go towards each poll's inquirer. */
  private final Map<Integer, Set<Long>> responses = new LinkedHashMap<>();

  Polls(Speed speed, Floods floods) {
    this.speed = speed;
    this.context = speed.context;
    this.table = speed.table;
    this.floods = floods;
    polled = context.counter("status.polls");
  }

  /** Asks for those of the contacts whose status is not fresh. */
  void poll(Collection<NodeId> contacts) {
    Tuning tuning = Tuning.of(context);
    List<Question> questions = new ArrayList<>();
    for (NodeId contact : contacts) {
      Row row = table.sharedRow(contact.fingerprint());
      int age = row == null ? 0 : row.ageSeconds(context.nanos()) + 1;
      if ((row == null || age > tuning.freshSeconds()) && !contact.equals(context.self().id())) {
        questions.add(new Question(Row.prefixOf(contact.fingerprint()), age));
      }
    }
    int perFrame = (context.maxFrame() - POLL_HEAD_BYTES) / MAX_QUESTION_BYTES;
    for (int i = 0; i < questions.size() && !context.links().isEmpty(); i += perFrame) {
      polled.increment();
      List<Question> some = questions.subList(i, Math.min(questions.size(), i + perFrame));
      sendPoll(floods.begin(), tuning.pollHops(), some);
    }
  }

  void onPoll(ByteBuffer body) {
    int id = body.getInt();
    int hops = Wire.getVarint(body, MAX_HOPS - 1) + 1;
    int hopsLeft = Wire.getVarint(body, MAX_HOPS) - 1;
    List<Question> open = new ArrayList<>();
    while (body.hasRemaining()) {
      open.add(new Question(body.getInt(), Wire.getVarint(body, Row.MAX_AGE_SECONDS + 1)));
    }
    if (floods.onCopy(id, hops)) {
      return;
    }
    open.removeIf(question -> answer(id, question));
    if (!open.isEmpty() && hopsLeft > 0) {
      floods.forward(id, ENOUGH_COPIES, () -> sendPoll(id, hopsLeft, open));
    }
  }

  /** Responds if this node knows better, and returns whether nobody else need be asked. */
  private boolean answer(int id, Question question) {
    if (question.prefix == Row.prefixOf(speed.own.key())) {
      speed.refreshOwnRow();
    }
    boolean fresh = false;
    for (Row row : table.shared(KeyRange.ofPrefix(question.prefix))) {
      int age = row.ageSeconds(context.nanos()) + 1;
      boolean better =
          question.age == 0 || (question.age - age) * Row.SECOND_NANOS >= LEAST_GAIN_NANOS;
      if (better) {
        respond(id, row.key);
      }
      // The paper strikes a contact that is fresh here even if there is nothing to tell.
      fresh |= (better || speed.published) && age <= Tuning.of(context).freshSeconds();
    }
    return fresh;
  }

  void onResponse(ByteBuffer body) {
    int id = body.getInt();
    int theirDistance = Wire.getVarint(body, MAX_HOPS);
    int distance = floods.distance(id);
    while (body.hasRemaining()) {
      Row heard = Row.read(body, context.nanos());
      boolean news = speed.learn(heard);
      if (distance >= theirDistance) {
        dropIfNoBetter(id, heard);
      } else if (news && distance > 0 && heard.key != speed.own.key()) {
        respond(id, heard.key);
      }
    }
  }

  /** Someone at least as near to the inquirer has responded, and may have said all there is. */
  private void dropIfNoBetter(int id, Row heard) {
    Set<Long> waiting = responses.get(id);
    Row held = table.rows.get(heard.key);
    if (waiting != null
        && held != null
        && held.compareClaims(heard) == 0
        && held.issuedAt - heard.issuedAt < LEAST_GAIN_NANOS) {
      waiting.remove(heard.key);
    }
  }

  private void respond(int id, long key) {
    Set<Long> waiting = responses.get(id);
    if (waiting == null) {
      if (responses.size() >= MAX_WAITING_RESPONSES) {
        return;
      }
      waiting = new LinkedHashSet<>();
      responses.put(id, waiting);
      new SendAlarm(context, Priority.NORMAL, () -> sendResponse(id))
          .within(Floods.delayNanos(context));
    }
    waiting.add(key);
  }

  private void sendResponse(int id) {
    List<ByteBuffer> rows = new ArrayList<>();
    for (long key : responses.getOrDefault(id, Set.of())) {
      Row row = table.sharedRow(key);
      if (row != null) {
        rows.add(row.encode(context.nanos()));
      }
    }
    responses.remove(id);
    FrameWriter head = new FrameWriter(RESPONSE).int32(id).int8(distanceByte(id));
    speed.framer.send(null, head.toBuffer(), rows);
  }

  private void sendPoll(int id, int hopsLeft, List<Question> questions) {
    FrameWriter head = new FrameWriter(POLL).int32(id).int8(distanceByte(id)).int8(hopsLeft);
    speed.framer.send(null, head.toBuffer(), questions.stream().map(Question::encode).toList());
  }

  private byte distanceByte(int id) {
    return (byte) Math.min(MAX_HOPS - 1, floods.distance(id));
  }
}

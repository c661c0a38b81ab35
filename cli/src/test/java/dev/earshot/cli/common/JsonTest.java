package dev.earshot.cli.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

class JsonTest {
  @Test
  void whatIsEmptyOrNotFiniteIsNull() {
    Json json =
        new Json()
            .put("a", List.of(1, 0.5, Double.NaN, true))
            .put("b", Map.of("c", Optional.empty()))
            .put("d", new Json().put("e", OptionalInt.of(2)).put("f", OptionalInt.empty()));
    assertThat(json)
        .hasToString("{\"a\":[1,0.5,null,true],\"b\":{\"c\":null},\"d\":{\"e\":2,\"f\":null}}");
  }

  @Test
  void textCannotSteerATerminal() {
    String text = "é\"\\\n" + (char) 0x9b + (char) 0x202e;
    assertThat(new Json().put("t", text)).hasToString("{\"t\":\"é\\\"\\\\\\n\\u009b\\u202e\"}");
  }
}

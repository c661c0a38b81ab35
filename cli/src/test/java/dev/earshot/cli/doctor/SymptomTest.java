package dev.earshot.cli.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class SymptomTest {
  @Test
  void eachHasAMendAndASectionInTheManual() throws IOException {
    String page = Files.readString(Path.of("../docs/guides/troubleshooting.md"));
    for (Symptom symptom : Symptom.values()) {
      assertThat(symptom.with("10.0.0.7", 24865).remedy()).endsWith(".").doesNotContain("%");
      assertThat(page).contains("### `" + symptom.kind + "`");
    }
  }
}

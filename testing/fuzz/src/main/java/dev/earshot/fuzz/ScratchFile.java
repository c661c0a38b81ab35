package dev.earshot.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** One temporary file, for readers that take a path. */
final class ScratchFile {
  private @Nullable Path path;

  Path with(byte[] content) throws IOException {
    if (path == null) {
      path = Files.createTempFile("earshot-fuzz", "");
      path.toFile().deleteOnExit();
    }
    return Files.write(path, content);
  }
}

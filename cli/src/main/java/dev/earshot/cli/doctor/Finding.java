package dev.earshot.cli.doctor;

/** One thing that the doctor found, and its remedy. It is a fault, or only a note. */
record Finding(Symptom symptom, boolean isFault, String what, String remedy) {
  Finding asNote() {
    return faultIf(false);
  }

  Finding faultIf(boolean condition) {
    return new Finding(symptom, condition, what, remedy);
  }
}

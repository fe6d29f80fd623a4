// Ctrl-C, and the other signals that ask the program to stop.
#pragma once

namespace sincconv::cli {

/// From here on, a signal only raises a flag, which the solvers see after each panel. If the program has not ended two
/// seconds later, or the signal comes again, it ends at once.
void watch_for_interrupts();

bool interrupted();

/// Dies of the signal that was received. A shell reports 128 plus its number, and leaves a loop only after such an end.
[[noreturn]] void end_by_interrupt();

/// Names the one unfinished file to delete if the program ends at once, or none. The text must stay alive until then.
void delete_on_interrupt(const char* path);

}  // namespace sincconv::cli

#include "sincconv/internal/verdict.hpp"

#include <utility>

#include "result/result.hpp"

namespace sincconv::internal {

std::shared_ptr<const Result> with_verdict(const System& system, const Result* solved, Verdict verdict) {
  const auto result = std::make_shared<Result>();
  if (solved != nullptr) {
    *result = *solved;
  } else {
    result->interval = {system.interval.start, system.interval.start};
    result->trajectory = Trajectory(system.outputs);
  }
  for (const auto field : {&Stats::panels, &Stats::nodes, &Stats::history_size})
    verdict.work.*field = result->stats.*field;
  result->status = verdict.status;
  result->message = std::move(verdict.message);
  result->error_estimate = verdict.error_estimate;
  result->stats = verdict.work;
  return result;
}

}  // namespace sincconv::internal

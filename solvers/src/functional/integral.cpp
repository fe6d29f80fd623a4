// ∫ F(t, s, …) ds at each node, by adaptive quadrature over the track's own past.
//
// What lies wholly in the past is summed once for each panel. The rest is kept with its points, and evaluated again in
// each Newton step, where it can only get finer. If F is affine in the past, distant panels are taken in blocks, and N
// panels cost N log N; otherwise they cost N².
#include <algorithm>
#include <cmath>
#include <utility>

#include "functional/piece.hpp"
#include "functional/term.hpp"

namespace sincconv::internal {
namespace {

std::vector<std::size_t> remembered(const Functional& functional) {
  std::vector<std::size_t> states = functional.past;
  states.insert(states.end(), functional.lagged.begin(), functional.lagged.end());
  return states;
}

class GeneralIntegral final : public FunctionalTerm {
 public:
  explicit GeneralIntegral(const TermSetting& setting)
      : setting_(setting),
        functional_(setting.functional),
        rules_(QuadratureRules::of(setting.approximation.variant)),
        tolerance_(std::max(setting.approximation.tolerance, 2 * epsilon)),
        past_(remembered(functional_), rules_, functional_.affine && functional_.smooth && functional_.lagged.empty()),
        segmenter_(functional_, setting.interval, past_, current_),
        quadrature_(functional_, rules_, segmenter_, past_, current_) {}

  void prepare(const Panel& panel) override {
    current_ = {panel.start, panel.start + panel.length, panel.length, panel.start - Instant{panel.origin} == 0,
                panel.rule};
    past_.close_at(panel.start);
    planned_ = false;
    limit_slopes_.clear();
  }

  void evaluate(const Matrix& values, bool adapt, double* out) override {
    integrate(values, adapt, out);
    if (current_.length == 0 && past_.panels().empty() && nodes_[0].sign == 0) out[0] = limit_at_start(values);
  }

  void linearise(std::span<Matrix* const> slopes) override {
    for (std::size_t c = 0; c < limit_slopes_.size(); ++c) (*slopes[c])(0, 0) += limit_slopes_[c];
    for (std::size_t k = 0; k < live_; ++k) {
      if (pieces_[k].rule != nullptr) quadrature_.linearise(pieces_[k], nodes_[pieces_[k].node].sign, slopes);
    }
    quadrature_.add_moments(slopes);
  }

  void append(const Panel& panel, const Matrix& values) override {
    if (functional_.inputs() > functional_.present.size()) past_.append(panel, values);
    usual_mass_ = nodes_.back().total.mass;
  }

  [[nodiscard]] double cancelled() const override {
    double largest = 0;
    for (const Node& node : nodes_) {
      largest = std::max(largest, std::max(node.total.mass, node.total.rounding) + node.total.error / epsilon);
    }
    // Far below the rounding of t, even an Instant blurs the nodes.
    return largest * (1 + (current_.length > 0 ? std::abs(current_.start.low) / current_.length : 0));
  }

  [[nodiscard]] std::size_t size() const override { return past_.size(); }

 private:
  /// Its errors are those that refining could not remove.
  struct Node {
    Instant time;
    double sign = 0;
    int splits = 0;
    PieceSum settled{};  ///< of the segments that are not live
    PieceSum total{};
  };

  static void add(PieceSum& total, const PieceSum& part) {
    total.value += part.value;
    total.mass += part.mass;
    total.error += part.error;
    total.beyond += part.beyond;
    total.rounding += part.rounding;
  }

  void integrate(const Matrix& values, bool adapt, double* out) {
    const std::size_t n = values.rows();
    quadrature_.load(values);
    if (std::exchange(planned_, true)) {
      for (Node& node : nodes_) node.total = node.settled;
      for (std::size_t k = 0, count = live_; k < count; ++k) {
        if (pieces_[k].rule == nullptr || take(pieces_[k], values, adapt)) continue;
        pieces_[k].rule = nullptr;
        take_waiting(pieces_[k].node, values);
      }
    } else {
      live_ = 0;
      nodes_.resize(n);
      for (std::size_t i = n; i-- > 0;) {
        nodes_[i] = {current_.start + current_.length * current_.rule->left()[i]};
        nodes_[i].sign = segmenter_.cover(nodes_[i].time, waiting_);
        take_waiting(i, values);
      }
    }
    for (std::size_t i = 0; i < n; ++i) out[i] = result(nodes_[i]);
  }

  double result(const Node& node) {
    const PieceSum& total = node.total;
    constexpr double hopeless = 1e-3;
    if (total.beyond > hopeless * total.mass) {
      setting_.remark = "The integral " + functional_.name + " diverges, or converges too slowly to be computed.";
      return NAN;
    }
    if (std::isnan(total.value)) setting_.remark = "The integrand " + functional_.name + " has no finite value.";
    // What quadrature leaves in doubt may be missed by both tracks alike, so the coarse one errs by it on purpose.
    const double doubt = setting_.approximation.variant == 0 ? total.error + total.beyond : 0;
    return node.sign * total.value + doubt;
  }

  /// The latest segments come first. They are mostly the largest, and set the scale for the errors of the others.
  void take_waiting(std::size_t node, const Matrix& values) {
    while (!waiting_.empty()) {
      const bool live = quadrature_.is_live(waiting_.back());
      if (live && live_ == pieces_.size()) pieces_.emplace_back();
      Piece& piece = live ? pieces_[live_] : spare_;
      piece.segment = waiting_.back();
      piece.segment.deep = deep_;
      piece.node = node;
      waiting_.pop_back();
      quadrature_.place(piece, nodes_[node].time - Instant{setting_.interval.start});
      if (take(piece, values, true) && live) ++live_;
    }
  }

  /// Adds the piece to its node, or else leaves finer segments waiting in its place.
  bool take(Piece& piece, const Matrix& values, bool adapt) {
    Node& node = nodes_[piece.node];
    PieceSum sum = quadrature_.integrate(piece, values);
    // The interpolant of a Sinc panel is only accurate beside its largest values.
    const double elsewhere = std::max(usual_mass_, current_.is_sinc() ? nodes_.back().total.mass : 0);
    const double scale = std::max({elsewhere / 4, piece.segment.parent_mass, node.total.mass + sum.mass});
    const double allowed = tolerance_ * scale + 8 * epsilon * std::min(sum.rounding, most_cancellation * scale);
    if (sum.error <= allowed) sum.error = 0;
    if (sum.beyond <= allowed) sum.beyond = 0;
    if (adapt && refine(piece.segment, sum, node)) return false;
    add(node.total, sum);
    if (!quadrature_.is_live(piece.segment)) add(node.settled, sum);
    return true;
  }

  bool refine(Segment segment, const PieceSum& sum, Node& node) {
    const bool block = segment.source != nullptr && segment.source->is_block();
    if (block && !(sum.error == 0 && std::isfinite(sum.value))) {
      segmenter_.split(node.time, segment, INFINITY, waiting_);
      return true;
    }
    if (std::isnan(sum.value)) return false;
    if (sum.beyond > 0 && sum.deeper) {
      deep_ = true;
      waiting_.push_back(segment);
      return true;
    }
    if (sum.error <= sum.beyond) return false;

    // As in QUADPACK, a small error that halving does not lower is the integrand's own noise.
    constexpr double noisy = 1e-9;
    constexpr int most_splits = 2000;  // enough for thirty jumps, or ten thousand oscillations
    const double roughness = sum.error / sum.mass;
    if ((roughness < noisy && roughness > segment.parent_roughness / 2) || ++node.splits > most_splits) return false;
    // Tanh-sinh serves for an edge. Where it is far off, the trouble lies inside.
    constexpr double nearly = 1e-6;
    const bool at_edge = segment.from.edge || segment.to.edge;
    if (segment.level == Segment::gauss ? at_edge : roughness < nearly && segment.level + 1 < QuadratureRules::levels) {
      ++segment.level;
      waiting_.push_back(segment);
    } else {
      // Next to an end or at infinity, one rough estimate can be far too large.
      if (segment.open == 0 && sum.beyond == 0) segment.parent_mass = std::max(segment.parent_mass, sum.mass / 4);
      segmenter_.split(node.time, segment, roughness, waiting_);
    }
    return true;
  }

  /// An integral over nothing can still have a limit, as ∫ y(s)/√(t² − s²) ds has. Two tiny panels show it.
  double limit_at_start(const Matrix& values) {
    constexpr double agreement = 1e-6;
    const std::size_t count = functional_.inputs();
    const Panel point{current_.rule, current_.start, 0, current_.start.high};
    std::vector<std::vector<double>> found;
    for (const double share : {1e-30, 1e-60}) {
      prepare({point.rule, point.start, share * setting_.interval.length(), point.origin});
      std::vector<double>& numbers = found.emplace_back(1);
      integrate(values, true, numbers.data());
      std::vector<Matrix> slopes(count, Matrix(1, 1));
      std::vector<Matrix*> pointers;
      pointers.reserve(count);
      for (Matrix& slope : slopes) pointers.push_back(&slope);
      linearise(pointers);
      for (const Matrix& slope : slopes) numbers.push_back(slope(0, 0));
    }
    prepare(point);
    live_ = 0;
    const auto stays = [&](std::size_t c) {
      return std::abs(found[1][c] - found[0][c]) <= agreement * std::abs(found[1][c]);
    };
    for (std::size_t c = 1; c <= count; ++c) limit_slopes_.push_back(stays(c) ? found[1][c] : 0);
    return stays(0) ? found[1][0] : std::abs(found[1][0]) < std::abs(found[0][0]) ? 0 : NAN;
  }

  /// Slopes far above this, beside the integral, come from a singularity and say nothing of rounding.
  static constexpr double most_cancellation = 1e8;

  TermSetting setting_;
  const Functional& functional_;
  const QuadratureRules& rules_;
  double tolerance_;
  Past past_;
  Stretch current_;
  Segmenter segmenter_;
  PieceRule quadrature_;

  bool deep_ = false;      ///< whether shallow rules have been found not to do
  double usual_mass_ = 0;  ///< at the end of the last panel
  bool planned_ = false;
  std::vector<Node> nodes_;
  std::vector<Piece> pieces_;  ///< the first `live_` count, unless their rule is null; the others keep their storage
  std::size_t live_ = 0;
  Piece spare_;
  std::vector<Segment> waiting_;
  std::vector<double> limit_slopes_;
};

}  // namespace

std::unique_ptr<FunctionalTerm> general_integral(const TermSetting& setting) {
  return std::make_unique<GeneralIntegral>(setting);
}

}  // namespace sincconv::internal

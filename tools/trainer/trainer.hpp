#pragma once

#include "tools/simulator/random/random.hpp"
#include "tools/trainer/checklist.hpp"
#include "tools/trainer/history.hpp"

namespace railward::trainer {

struct SetFault {
    enum class By : std::uint8_t { trainee, instructor, chance };

    std::size_t part = 0;
    simulator::Defect defect{};
    bool hidden = false;
    By by{};
    std::string_view shows_as{};  ///< of a trainee's test fault
};

/// Such as "Blown: Fuse F6 of signal 2".
std::string describe(const SetFault& fault);

struct Reading {
    simulator::Voltages voltages;
    bool leaks_to_earth = false;
};

/// The faults and the exercise on a training ground. What cannot be done is refused with an `InputError`.
class Trainer {
public:
    Trainer(History& history, std::uint64_t seed) : history_(&history), random_(seed) {}

    /// Lets real time pass. The ground runs `speed` times as fast.
    void step(Seconds elapsed);

    // For the trainee. In an exercise, each counts as a step.
    void send(Run run);
    void turn(Lever lever);
    void press(Button button);
    Reading probe(std::size_t circuit, std::size_t part);
    /// Mends the part, if it is at fault. Returns whether it was.
    bool name_cause(std::size_t part);
    /// Sets or removes a breakdown of the trainee's own, during a commissioning.
    void toggle_test(const simulator::Breakdown& breakdown);

    /// The instructor's faults become those of the exercise. Chance adds hidden ones if they are too few.
    void begin(Level level, std::string trainee, std::int64_t utc_ms);
    void finish();
    /// Keeps an exercise that is under way when the trainer stops.
    void interrupt();

    // For the instructor.
    void inject(std::size_t part, simulator::Defect defect, bool hidden);
    /// All of them, without a `part`.
    void mend(std::optional<std::size_t> part);
    Reading measure(std::size_t circuit, std::size_t part) const;

    const Ground& ground() const { return ground_; }
    const std::vector<SetFault>& faults() const { return faults_; }
    const std::optional<Attempt>& attempt() const { return attempt_; }
    const std::optional<Checklist>& checklist() const { return checklist_; }
    /// In the history, of the attempt that ended last.
    std::optional<std::int64_t> last_attempt() const { return last_attempt_; }
    std::size_t faults_to_find() const;

    int speed = 1;

private:
    void note(std::string text);
    void draw_faults(std::size_t wanted);
    void apply_faults();
    void end(Outcome outcome);

    History* history_;
    simulator::Random random_;
    Ground ground_;
    Seconds unspent_;
    std::vector<SetFault> faults_;
    std::optional<Attempt> attempt_;
    std::optional<Checklist> checklist_;
    std::optional<std::int64_t> last_attempt_;
};

}  // namespace railward::trainer

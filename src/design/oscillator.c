#include "design/oscillator.h"

#include "design/balance.h"

void oscillator_settle(Oscillator *oscillator, double drive)
{
    oscillator->position = drive / square(oscillator->frequency);
    oscillator->velocity = 0;
}

double oscillator_response(const Oscillator *oscillator, double drive)
{
    return drive - oscillator->frequency * (2 * oscillator->damping * oscillator->velocity +
                                            oscillator->frequency * oscillator->position);
}

/* The motion is the steady one under the ramp, plus a free swing that dies away. */
void oscillator_advance(Oscillator *oscillator, double distance, double start_drive,
                        double end_drive)
{
    double time = distance / (oscillator->speed * KMH);
    double stiffness = square(oscillator->frequency);
    double decay = oscillator->damping * oscillator->frequency;
    double swing = sqrt(stiffness - square(decay));
    double creep = (end_drive - start_drive) / time / stiffness;
    double lag = 2 * decay * creep;
    double position = oscillator->position - (start_drive - lag) / stiffness;
    double velocity = oscillator->velocity - creep;
    double cosine = exp(-decay * time) * cos(swing * time);
    double sine = exp(-decay * time) * sin(swing * time) / swing;
    oscillator->position =
        (end_drive - lag) / stiffness + position * cosine + (velocity + decay * position) * sine;
    oscillator->velocity =
        creep + velocity * cosine - (decay * velocity + stiffness * position) * sine;
}

#include "design/oscillator.h"

#include "design/kinematics.h"
#include "geometry/cant.h"

double oscillator_drive(const Oscillator *oscillator, const Element *element, double distance)
{
    double progress = element_progress(element, lesser(distance, element->length)), drives[2];
    for (int end = 0; end < 2; end++)
        drives[end] =
            unbalanced_acceleration(oscillator->speed, element->curvature[end],
                                    isnan(element->cant[end]) ? 0 : end_roll(element, end));
    return drives[0] + (drives[1] - drives[0]) * progress;
}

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
    double time = distance * 3.6 / oscillator->speed, stiffness = square(oscillator->frequency);
    double decay = oscillator->damping * oscillator->frequency,
           swing = sqrt(stiffness - square(decay));
    double creep = (end_drive - start_drive) / time / stiffness, lag = 2 * decay * creep;
    double position = oscillator->position - (start_drive - lag) / stiffness,
           velocity = oscillator->velocity - creep;
    double cosine = exp(-decay * time) * cos(swing * time),
           sine = exp(-decay * time) * sin(swing * time) / swing;
    oscillator->position =
        (end_drive - lag) / stiffness + position * cosine + (velocity + decay * position) * sine;
    oscillator->velocity =
        creep + velocity * cosine - (decay * velocity + stiffness * position) * sine;
}

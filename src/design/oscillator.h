/* A vehicle as a damped oscillator, X'' + 2 D w X' + w^2 X = a(t), driven by the unbalanced
 * acceleration (Koc, Chrostowski and Palikowska). */
#ifndef TA_DESIGN_OSCILLATOR_H
#define TA_DESIGN_OSCILLATOR_H

typedef struct {
    double damping, frequency; /* D, and w in 1/s */
    double speed;              /* km/h */
    double position, velocity; /* X and X' */
} Oscillator;

/* Puts it at rest under a steady drive. */
void oscillator_settle(Oscillator *oscillator, double drive);

/* X'' under a drive. */
double oscillator_response(const Oscillator *oscillator, double drive);

/* Moves on by a distance over which the drive changes linearly. Exact for any distance. */
void oscillator_advance(Oscillator *oscillator, double distance, double start_drive,
                        double end_drive);

#endif

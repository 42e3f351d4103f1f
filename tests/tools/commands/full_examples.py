"""Every key of every kind of JSON settings. Where keys exclude each other, a kind has several examples."""

from desk import HERE

CREDENTIALS = {"authority": "authority.crt", "certificate": "link.crt", "key": "link.key",
               "revocations": "authority.crl"}
LIMITS = {"message_bytes": 65536, "queue_bytes": 262144, "handshake_s": 20, "silence_s": 10, "messages_per_s": 200}
SERIAL_MODULE = {"device": "no-such-port", "baud": 19200, "parity": "even", "stop_bits": 1, "unit_id": 1,
                 "timeout_s": 0.25}
INSTALLATION = {"locomotive_length_m": 17, "antenna_from_cab_a_m": 3, "gnss_latency_s": 0.2,
                "wheel": {"diameter_m": 1, "pulses_per_turn": 200, "counter_bits": 32, "timing_error_s": 0.005}}
SUPERVISION = {"shadow": False, "confirm_train_data": True, "vigilance": True, "vigilance_period_s": 60,
               "warning_s": 10, "roll_away_m": 3, "start_up_kmh": 40, "shunting_kmh": 25, "on_sight_kmh": 20,
               "pass_stop_s": 120, "pass_stop_m": 300, "orders_age_limit_s": 60, "orders_overdue_kmh": 40,
               "weakest_brakes": 0.85, "epv_delay_spread_s": 1, "stand_off_m": 3}

TRAINS = [{"version": 1, "name": "T", "length_m": 500, "max_speed_kmh": 80, "epv_delay_s": 7, "brakes": brakes,
           "service_brake_command": True, "traction_cut_off": True, "traction_cut_off_s": 1} for brakes in (
    {"model": "ptr", "kind": "freight", "locomotive_t": 116, "wagons_t": 3000, "axles": 156, "axle_load_t": 20,
     "braking_ratio": 0.33, "shoes": "cast_iron", "preparation_s": 7, "preparation_gradient_s": 10,
     "service_share": 0.8},
    {"model": "etcs_lambda", "lambda_pct": 100, "position": "freight_G", "kv": 0.7, "kr": 0.9, "kt": 1.1,
     "rotating_mass_pct": 5},
    {"model": "etcs_gamma", "emergency_mps2": 1, "service_mps2": 0.8, "emergency_build_up_s": 2,
     "service_build_up_s": 2, "kdry": 0.9, "kwet": 0.9, "available_adhesion": 0, "rotating_mass_pct": 5})]

CRITERIA = {"version": 1, "criteria": {
    "occupied_below_mv": 200, "clear_above_mv": 300, "poor_shunt_mv": 80, "sigmas": 5, "least_rise_db": 1,
    "least_harmonic_mv": 1, "interference_factor": 1, "persistence_s": 1, "release_s": 1}}

SCENARIO = {
    "version": 1, "name": "S", "line": "examples/trial/crossing-line.json", "duration_s": 1, "seed": 1,
    "radio": {"delay_s": 0.1, "jitter_s": 0, "loss_pct": 0},
    "trains": [
        {"id": "one", "train": TRAINS[0], "start": {"signal": "N", "distance_m": 900, "speed_kmh": 0},
         "driver": {"habit": "ignores_warning", "speed_kmh": 0, "reaction_s": 2}, "driver_id": "7", "age_limit_s": 6,
         "real": {"brake_share": 1, "epv_delay_s": 7, "starting_pull_mps2": 0.1, "full_pull_up_to_kmh": 20},
         "link_outages": [{"from_s": 1, "for_s": 1}], "installation": INSTALLATION, "supervision": SUPERVISION,
         "sensors": {"fix_period_s": 1, "latency_s": 0.1, "noise_m": 1, "wander_m": 1, "speed_noise_mps": 0.1,
                     "wheel_error_pct": 1,
                     "faults": [{"kind": "jump", "from_s": 1, "for_s": 1, "by_m": 9, "bearing_deg": 0},
                                {"kind": "drift", "from_s": 1, "at_mps": 1, "steady": True},
                                {"kind": "slide", "from_s": 1, "by_pct": 9}]}},
        {"train": TRAINS[1],
         "start": {"crossing": "harbour_road", "direction": "forward", "distance_m": 9, "speed_kmh": 0}},
        {"train": TRAINS[2], "start": {"track": "approach", "at_m": 900, "distance_m": 0, "speed_kmh": 0}}],
    "events": [
        {"at_s": 0, "signal": "N", "aspect": "clear", "speed_kmh": 40}, {"point": "1", "position": "left"},
        {"unit": "entry", "connected": False},
        {"order": "speed_limit", "track": "loop", "from": "1", "to": "99", "speed_kmh": 20},
        {"order": "remote_stop", "train": "one"}, {"lift": 1}, {"epv_relay": "welded"}, {"request": "start_shunting"},
        {"handles": {"throttle": 0, "brake": 1, "reverser": "forward", "acknowledge": False, "isolated": False}},
        {"crossing": "harbour_road", "fault": "none"}]}

FRAME_WATCH = {"version": 1, "name": "West", "locking": "locking.csv",
               "levers": [{"lever": 5, "normal": 40, "reversed": 41}, {"lever": 2, "reversed": 42},
                          *({"lever": lever, "reversed": 50 + lever} for lever in (1, 3, 4, 6))],
               "signals": [{"id": "N1", "aspects": [{"when": "2R", "aspect": "clear", "speed_kmh": 40}]}],
               "points": [{"id": "2", "lever": 5, "normal": "left"}]}

CIRCUIT_WATCH = {"version": 1, "id": "12T", "carrier_hz": 2300, "relay": 16, "signals": ["N1"], "entry_s": 5,
                 "without_samples": "stop", "attach_signal": True,
                 "samples": {"pipe": "12T.pipe", "full_scale_mv": 2000, "rate_hz": 32000, "format": "s16le",
                             "channels": 1, "channel": 1}}


def link(port):
    route = {"host": HERE, "port": port, "bearer": "LTE", "interface": "lo", "age_limit_s": 6}
    return route | CREDENTIALS | {"limits": LIMITS, "fallbacks": [route], "first_retry_s": 0.1, "longest_retry_s": 2}


def gateway(port):
    return {"version": 1, "archive": "archive.sqlite", "lines": ["line.json"], "releases": "releases",
            "listen": CREDENTIALS | {"address": HERE, "port": 0, "limits": LIMITS, "most_connections": 9,
                                     "connections_per_s": 9},
            "depot": {"address": HERE, "port": 0, "certificate": "link.crt", "key": "link.key", "users": "users.sqlite",
                      "most_connections": 99, "hide_drivers_from_viewers": True, "session_idle_s": 99,
                      "session_s": 99, "stale_s": 9, "silent_s": 99},
            "cluster": {"nodes": [{"host": HERE, "port": port}], "depots": {"gateway": ["*"]}, "silence_s": 1},
            "monitoring": {"address": HERE, "port": 0, "host_names": ["gateway"]}}


def locomotives(port):
    wiring = {"change_over_s": 0.3,
              "contacts": {"cab_b": 0, "forward": 1, "reverse": 2, "acknowledge": 3, "epv_held": 6,
                           "isolated": {"front": 4, "back": 5, "inverted": False}},
              "registers": {"table": "input", "pulses": {"high": 0, "low": 1}, "brake_demand": 2},
              "coils": {"hold_epv": 0, "cut_traction": {"address": 1, "inverted": True}, "service_brake": 2}}
    settings = {"version": 1, "unit": "M62-1093", "line": "line.json", "train": "train.json", "key": "signing.key",
                "gateway": link(port), "age_limit_s": 6, "report_period_s": 2, "io": {"host": HERE, "port": port},
                "cab_page": {"address": HERE, "port": 0, "host_names": ["cab"]}, "installation": INSTALLATION,
                "supervision": SUPERVISION, "trip_folder": "trips", "trip_folder_limit_mb": 99, "driver_id": "7",
                "wiring": wiring}
    return [settings | {"gnss": {"host": HERE, "port": port}},
            settings | {"gnss": {"device": "no-such-port", "baud": 9600}, "io": SERIAL_MODULE},
            settings | {"gnss": {"gpsd": {"host": HERE, "port": port, "device": "receiver"}}}]


def trackside(port):
    table = {"lamps": ["red", "white"], "shortest_phase_s": 0.2, "longest_phase_s": 1.2,
             "aspects": [{"aspect": "call_on", "steady": ["red"], "flashing": ["white"], "speed_kmh": 20}]}
    return {"version": 1, "line": "line.json", "key": "signing.key", "io": SERIAL_MODULE, "gateway": link(port),
            "watches": [{"kind": "frame", "file": "watch.json"}], "records": {"folder": "records", "keep_mib": 9},
            "io_table": "io.csv",
            "wiring": {"change_over_s": 0.1, "contacts": [{"front": 0, "back": 9, "inverted": True}],
                       "slaves": [{"unit_id": 2, "first_input": 16}], "one_connection": True},
            "unit": {"id": "exit", "period_s": 1, "tables": {"exit": table},
                     "signals": [{"id": "N1", "table": "exit", "lamps": {"red": 0, "white": 1}}],
                     "points": [{"id": "2", "left": 2, "right": 3, "trailed": 4}]}}


def dispatcher(port):
    return {"version": 1, "id": "desk", "line": "line.json", "key": "signing.key", "book": "orders.json",
            "period_s": 5, "gateway": link(port)}


def interlocking_watch(port):
    return {"version": 1, "station": "station.json", "bands": "bands.json", "udp": {"host": HERE, "port": 0},
            "mqtt": {"host": HERE, "port": port, "topic": "a/#", "user": "box", "password_file": "password"},
            "hold_at_stop": {"XIP": ["N1"]}}


def station(example):
    example["buttons"][0]["back"] = False
    example["relays"][0] |= {"period_s": 0.01, "fitted": "2026-03-31"}
    return example


def crossing_watch(example):
    example["sections"]["B"] = {"heads_a": ["near"], "heads_b": ["far"], "reset": 2}
    return example | {"between_barriers_m": 0, "pre_alarm_s": 20, "crossing_signal": False, "lag_s": 1,
                      "lamps_flash": True, "heads": {"near": {"towards_a": 0, "towards_b": 1},
                                                     "far": {"towards_a": 2, "towards_b": 3}}}


def teaching_frame(example, port):
    return example | {"motors": [{"lever": 5, "first_coil": 0}], "io": {"host": HERE, "port": port}}

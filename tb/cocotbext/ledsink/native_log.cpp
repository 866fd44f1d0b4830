// Logs one signal's changes from a VPI callback, without waking Python. native_log.py builds and loads this.

#include <cstdint>
#include <string>
#include <vector>

#include "vpi_user.h"

struct Log {
    size_t width;
    size_t limit;
    void (*when_full)();
    vpiHandle callback;
    std::vector<int64_t> steps;
    std::string text;  // `width` characters for each change
};

static PLI_INT32 changed(p_cb_data change) {
    Log* log = reinterpret_cast<Log*>(change->user_data);
    s_vpi_time now{};
    now.type = vpiSimTime;
    vpi_get_time(nullptr, &now);
    log->steps.push_back(static_cast<int64_t>(now.high) << 32 | now.low);
    log->text.append(change->value->value.str, log->width);
    if (log->steps.size() > log->limit) log->when_full();  // last, as it may end the log
    return 0;
}

extern "C" {

// Null unless there is such a signal, of that width.
Log* log_start(char* path, size_t width, size_t limit, void (*when_full)()) {
    const vpiHandle signal = vpi_handle_by_name(path, nullptr);
    if (!signal || static_cast<size_t>(vpi_get(vpiSize, signal)) != width) return nullptr;
    Log* log = new Log{width, limit, when_full, nullptr, {}, {}};
    static s_vpi_time no_time{vpiSuppressTime};
    static s_vpi_value as_text{vpiBinStrVal};
    s_cb_data request{};
    request.reason = cbValueChange;
    request.cb_rtn = changed;
    request.obj = signal;
    request.time = &no_time;
    request.value = &as_text;
    request.user_data = reinterpret_cast<PLI_BYTE8*>(log);
    log->callback = vpi_register_cb(&request);
    if (log->callback) return log;
    delete log;
    return nullptr;
}

size_t log_count(const Log* log) { return log->steps.size(); }
const int64_t* log_steps(const Log* log) { return log->steps.data(); }
const char* log_text(const Log* log) { return log->text.data(); }

void log_clear(Log* log) {
    log->steps.clear();
    log->text.clear();
}

void log_end(Log* log) {
    vpi_remove_cb(log->callback);
    delete log;
}
}

//! What a header says about the days in its column.

use crate::input::names::folded;

/// Whose day a column gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DayRole {
    Start,
    Departure,
    Arrival,
    End,
    /// The operating day, which runs on past midnight.
    Service,
}

const DAY_WORDS: &str = "date day datum tag dag jour journée fecha día dia data giorno dato dzień дата день dt dow weekday wochentag weekdag 日期 日付 날짜 星期 日 天";
const FILLERS: &str = "of the de du di del la d s no nr number offset time zeit tijd heure week semaine semana calendar kalender task move work shunting plan planned scheduled run trip einsatz rangier 任务 作业 计划 调车";
const ROLES: [(DayRole, &str); 5] = [
    (
        DayRole::Start,
        "start starting begin beginn from von début inicio 开始",
    ),
    (
        DayRole::Departure,
        "departure depart dep dptr out abfahrt ab vertrek départ salida partenza 出发 离开",
    ),
    (
        DayRole::Arrival,
        "arrival arr arrv in ankunft an aankomst arrivée llegada arrivo 到达",
    ),
    (
        DayRole::End,
        "end ending ende finish to until bis eind fin 结束",
    ),
    (
        DayRole::Service,
        "service operating operation operations traffic shift duty betrieb verkehr schicht dienst exploitation servicio 运营",
    ),
];
/// Parts of headers whose dates are about the record or the train, not about the move.
const BOOKKEEPING: &str = "creat updat modif chang print export issue enter order book last next due valid expir inspect exam built erstell änder stand gültig frist letzt nächst 创建 更新 修改 上次 下次";

/// The role of a header that says "day" and holds no word that we do not know, such as
/// "Departure date", `DptrDate` or "Betriebstag".
pub fn role(header: &str) -> Option<DayRole> {
    let header = folded(header.split(['(', '[', '（']).next()?);
    // The search below tries every way to split the header into words.
    (header.len() <= 40).then(|| role_of_rest(&header, false, DayRole::Start))?
}

fn role_of_rest(rest: &str, says_day: bool, role: DayRole) -> Option<DayRole> {
    if rest.is_empty() {
        return says_day.then_some(role);
    }
    let lists = [(DAY_WORDS, true, role), (FILLERS, says_day, role)];
    let roles = ROLES.map(|(other, words)| (words, says_day, role.max(other)));
    lists
        .into_iter()
        .chain(roles)
        .find_map(|(words, says_day, role)| {
            let mut rests = words.split(' ').filter_map(|word| rest.strip_prefix(word));
            rests.find_map(|rest| role_of_rest(rest, says_day, role))
        })
}

pub fn is_bookkeeping(header: &str) -> bool {
    let header = folded(header);
    BOOKKEEPING.split(' ').any(|part| header.contains(part))
}

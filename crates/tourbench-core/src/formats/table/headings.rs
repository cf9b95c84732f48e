//! What the header of a table says about its columns.

use crate::formats::Columns;
use crate::formats::layout::Role;
use crate::formats::sheet::Row;

/// Headings that can mean nothing else, in lower case and without their filler words.
const PLAIN: [(Role, &str); 10] = [
    (
        Role::X,
        "x easting rechtswert abscisse abscisa ascissa abcissa",
    ),
    (
        Role::Y,
        "y northing hochwert ordonnée ordonnee ordenada ordinata",
    ),
    (Role::Z, "z"),
    (
        Role::Latitude,
        "lat latitude latitud latitudine breitengrad breedtegraad breddgrad breddegrad \
         leveysaste enlem широта",
    ),
    (
        Role::Longitude,
        "lon lng long longitude longitud longitudine längengrad laengengrad langengrad \
         lengtegraad längdgrad længdegrad lengdegrad pituusaste boylam долгота довгота",
    ),
    (
        Role::Name,
        "name city cityname label place town stop location nom nome naam nazwa",
    ),
    (Role::Id, "id no nr num number node index"),
    (
        Role::From,
        "from source src origin tail von de desde da van origen origine u i",
    ),
    (
        Role::To,
        "to target dst dest destination head nach à vers hasta a naar destino destinazione v j",
    ),
    (
        Role::Distance,
        "distance dist weight cost length entfernung distanz distancia distanza distância afstand",
    ),
];

/// Words that name a coordinate only where no plain heading does, since they also mean a parcel's
/// width and length, or a side.
const LOOSE: [(Role, &str); 4] = [
    (Role::X, "east ost ostwert este est"),
    (Role::Y, "north nord nordwert norte"),
    (
        Role::Latitude,
        "breite breedte szerokość szerokosc šířka šírka szélesség πλάτος",
    ),
    (
        Role::Longitude,
        "länge laenge lengte długość dlugosc délka dĺžka hosszúság μήκος",
    ),
];

/// Words that say nothing about which column this is.
const FILLERS: &str =
    "pos position deg degree degrees grad grados gradi degrés decimal dd wgs84 utm in en de la";
const UNITS: &str = "m km cm mm mi ft px meter meters metre metres miles rad radians";
/// How "coordinate" begins in various languages.
const COORDINATE: [&str; 5] = ["coord", "koord", "coörd", "współrz", "коорд"];

fn lists(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

fn is_coordinate_word(word: &str) -> bool {
    COORDINATE.iter().any(|stem| word.starts_with(stem))
}

/// Whether a word in lower case only qualifies the word beside it, as `coord` and `km` do.
pub(super) fn is_qualifier(word: &str) -> bool {
    lists(FILLERS, word) || lists(UNITS, word) || is_coordinate_word(word)
}

/// The words of a heading in lower case. A capital after a small letter begins a new one, as in
/// `decimalLatitude`.
pub(super) fn words(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for character in heading.chars().take(100) {
        if previous.is_lowercase() && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase());
        previous = character;
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// The unit that a heading names, such as `km`.
pub(super) fn unit(heading: &str) -> Option<String> {
    let unit = words(heading).into_iter().find(|word| lists(UNITS, word))?;
    Some(match unit.get(..3) {
        Some("met") => "m".to_owned(),
        Some("mil") => "mi".to_owned(),
        Some("rad") => "rad".to_owned(),
        _ => unit,
    })
}

fn look_up(table: &[(Role, &str)], word: &str) -> Option<Role> {
    table
        .iter()
        .find(|(_, list)| lists(list, word))
        .map(|(role, _)| *role)
}

/// What a heading stands for, whatever its case, unit or filler words: `X (m)`, `lat_deg`,
/// `XCOORD.`, `City name`.
pub(super) fn plain_role(heading: &str) -> Option<Role> {
    let mut words = words(heading.split(['(', '[']).next()?);
    if words.len() > 1 {
        words.retain(|word| !is_qualifier(word));
    }
    let word = words.concat();
    let axis = word.get(..1).filter(|_| is_coordinate_word(&word[1..]));
    let role = look_up(&PLAIN, axis.unwrap_or(&word))?;
    // Mapping programs write `X (longitude)`.
    let gloss = self::words(heading)
        .into_iter()
        .filter_map(|word| look_up(&PLAIN, &word))
        .find(|role| role.is_geographic());
    Some(gloss.filter(|_| role.is_coordinate()).unwrap_or(role))
}

/// Every role that a word of the heading has, in order: `stop_lat`, `Cust no.`, `geogr. Breite`,
/// `lat, lon`.
pub(super) fn mentioned_roles(heading: &str) -> Vec<Role> {
    let role = |word: &String| match word.as_str() {
        // Inside a longer heading, these are only small words.
        "a" | "à" | "de" | "da" | "van" | "i" => vec![],
        "latlon" | "latlng" | "latlong" => vec![Role::Latitude, Role::Longitude],
        "lonlat" | "lnglat" | "longlat" => vec![Role::Longitude, Role::Latitude],
        _ if word.contains("latitude") => vec![Role::Latitude],
        _ if word.contains("longitude") => vec![Role::Longitude],
        _ => Vec::from_iter(plain_role(word).or_else(|| look_up(&LOOSE, word))),
    };
    words(heading).iter().flat_map(role).collect()
}

fn loose_role(heading: &str) -> Option<Role> {
    let mut roles = mentioned_roles(heading);
    let mut coordinates = roles.iter().filter(|role| role.is_coordinate());
    match (coordinates.next(), coordinates.next_back()) {
        (Some(first), Some(last)) if first != last => {
            // In `Latitude (north)`, the second word only says which way it counts.
            (first.is_geographic() && !last.is_geographic()).then_some(*first)
        }
        (Some(&role), _) => Some(role),
        (None, _) => {
            roles.sort();
            let end = roles
                .iter()
                .find(|role| matches!(role, Role::From | Role::To));
            plain_role(heading).or(end.or(roles.last()).copied())
        }
    }
}

impl Role {
    pub(super) fn is_coordinate(self) -> bool {
        self <= Self::Longitude
    }

    fn is_geographic(self) -> bool {
        matches!(self, Self::Latitude | Self::Longitude)
    }
}

/// The role of each column.
pub(super) struct Roles(Vec<Option<Role>>);

impl Roles {
    /// Stated columns come first, then plain headings, and loose ones only if the plain do not name
    /// the data.
    pub(super) fn of(header: &Row, stated: &Columns) -> Self {
        let plain = Self::plain(header).with(header, stated);
        let mut roles = Self(header.cells().map(loose_role).collect()).with(header, stated);
        if plain.name_the_data() {
            let is_id = |role: &Role| *role == Role::Id && plain.column(Role::Id).is_none();
            for (role, plain) in roles.0.iter_mut().zip(&plain.0) {
                *role = plain.or(role.filter(is_id));
            }
        }
        roles
    }

    /// The roles that plain headings give by themselves.
    pub(super) fn plain(header: &Row) -> Self {
        Self(header.cells().map(plain_role).collect())
    }

    pub(super) fn width(&self) -> usize {
        self.0.len()
    }

    fn with(mut self, header: &Row, stated: &Columns) -> Self {
        let states = |pair: [Role; 2]| pair.iter().all(|&role| stated.get(role).is_some());
        let states_points = states([Role::X, Role::Y]) || states([Role::Latitude, Role::Longitude]);
        let states_edges = stated.get(Role::From).is_some();
        for slot in &mut self.0 {
            slot.take_if(|role| {
                stated.get(*role).is_some()
                    || (role.is_coordinate() && (states_points || states_edges))
            });
        }
        for (role, wanted) in stated.iter() {
            if let Some(column) = stated_column(header, wanted) {
                self.0.resize(self.0.len().max(column + 1), None);
                self.0[column] = Some(role);
            }
        }
        self
    }

    pub(super) fn at(&self, column: usize) -> Option<Role> {
        self.0.get(column).copied().flatten()
    }

    pub(super) fn columns(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(move |&column| self.0[column] == Some(role))
    }

    pub(super) fn column(&self, role: Role) -> Option<usize> {
        self.columns(role).next()
    }

    pub(super) fn has(&self, roles: [Role; 2]) -> bool {
        roles.iter().all(|&role| self.column(role).is_some())
    }

    pub(super) fn name_points(&self) -> bool {
        self.has([Role::X, Role::Y]) || self.has([Role::Latitude, Role::Longitude])
    }

    pub(super) fn name_the_data(&self) -> bool {
        self.name_points() || self.has([Role::From, Role::To])
    }
}

/// The column with the number or the heading that the user gave.
pub(super) fn stated_column(header: &Row, wanted: &str) -> Option<usize> {
    if let Ok(number) = wanted.parse::<u16>() {
        return usize::from(number).checked_sub(1);
    }
    let exact = header.cells().position(|heading| heading == wanted);
    exact.or_else(|| {
        header
            .cells()
            .position(|heading| heading.to_lowercase() == wanted.to_lowercase())
    })
}
